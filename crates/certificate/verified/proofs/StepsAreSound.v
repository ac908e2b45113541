(* Each step that the programs accept is an instance of a proved rule. *)

From Suffmat Require Export Steps.
Open Scope R_scope.

Lemma triangular_is_sound F N d B A :
  represents F N d B ->
  is_triangular F N A = true ->
  forall i j, In i (outside F A) -> In j (inside F A) -> B i j = 0.
Proof.
  intros R H i j Ii Ij.
  unfold is_triangular in H.
  unpack_tests.
  apply (entry_is_zero R); auto.
  - now apply in_outside in Ii.
  - now apply in_inside in Ij.
Qed.

Lemma cut_is_sound F N d B A i j :
  represents F N d B ->
  is_cut F N A i j = true ->
  In i (inside F A) /\
  In j (outside F A) /\
  (B i j * B j i < 0 \/ (B i j = 0 /\ B j i = 0)) /\
  forall r c, In r (inside F A) -> In c (outside F A) -> (r = i /\ c = j) \/ (B r c = 0 /\ B c r = 0).
Proof.
  intros R H.
  unfold is_cut in H.
  apply andb_prop in H as [[H Joint]%andb_prop Apart].
  unpack_tests.
  assert (forall k, In k (inside F A) -> In k F) by solve_inclusion.
  assert (forall k, In k (outside F A) -> In k F) by solve_inclusion.
  repeat split; auto.
  { destruct (orb_prop _ _ Joint);
      [left; apply (entries_are_opposite R)|right; unpack_tests; split; apply (entry_is_zero R)]; auto. }
  intros r c Ir Ic.
  destruct (orb_prop _ _ (Apart r c Ir Ic)); unpack_tests.
  - left; split; now apply Nat.eqb_eq.
  - right; split; apply (entry_is_zero R); auto.
Qed.

Theorem check_P_is_sound proof :
  forall F N d B, NoDup F -> represents F N d B -> check_P proof F N d = true -> P_matrix F B.
Proof.
  induction proof as [next IH| |w|X|name sign steps|rest IH|i a IHa b IHb|A a IHa b IHb|i rest IH|A i j a IHa b
    IHb]; intros F N d B NF R H; cbn [check_P] in H; (apply empty_or in H as [->|H]; [apply empty_is_P|]).
  - eauto.
  - eauto using enumerate_is_sound.
  - eauto using definite_weights_prove_P.
  - eauto using hidden_is_sound.
  - eauto using nonnegative_is_sound.
  - apply (transpose_is_P F NF (fun i j => B j i)); auto.
    apply (IH _ _ _ _ NF (represents_transpose _ _ _ _ R) H).
  - apply andb_prop in H as [[H Pivoted]%andb_prop Dropped].
    unpack_tests.
    destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R Pivoted) as (_ & N' & d' & R' & Rest); auto.
    + solve_inclusion.
    + apply (P_by_branching _ _ i); eauto using entry_is_positive.
      apply (IHb _ N d); auto; restrict_tableau.
  - unpack_tests.
    apply (P_by_blocks _ _ A NF (triangular_is_sound _ _ _ _ _ R H)); [apply (IHa _ N d)|apply (IHb _ N d)]; auto;
      restrict_tableau.
  - apply andb_prop in H as [H Pivot].
    unpack_tests.
    destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R Pivot) as (? & N' & d' & R' & Rest); auto using incl_refl.
    apply (P_by_pivot _ _ [i] (exchange B i i)); eauto.
    apply pivot_on_one_more; auto using pivot_on_nothing.
  - apply andb_prop in H as [[Cut First]%andb_prop Others].
    destruct (cut_is_sound _ _ _ _ _ _ _ R Cut) as (? & ? & ? & ?).
    apply (P_by_cut F A B i j); auto; [apply (IHa _ N d)|apply (IHb _ N d)]; auto; restrict_tableau.
Qed.

Theorem check_node_is_sound proof :
  forall Q S F N d B, NoDup F ->
  represents (S ++ F) N d B ->
  check_node proof Q S F N d = true ->
  node_claim Q S F B.
Proof.
  induction proof as [next IH|leaf|w|i a IHa b IHb|i rest IH|i j rest IH|i|A a IHa b IHb];
    intros Q S F N d B NF R H; cbn [check_node] in H; (apply empty_or in H as [->|H]; [apply nothing_free|]).
  - eauto.
  - apply closing_by_P, (check_P_is_sound leaf F N d); auto; restrict_tableau.
  - destruct S; [|easy].
    apply closing_by_column_sufficiency, (semidefinite_weights_prove_column F N d B w); auto.
  - unpack_tests.
    apply (with_or_without _ _ _ _ i); eauto.
    apply (IHb _ _ _ N d); auto; restrict_tableau.
  - apply andb_prop in H as [H Pivot].
    unpack_tests.
    apply (branching_at_positive_pivot _ _ _ _ i); auto.
    { apply (entry_is_positive R); auto using in_or_app. }
    apply empty_or in Pivot as [->|Pivot].
    + apply nothing_free.
    + destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R Pivot) as (_ & N' & d' & R' & Rest);
        auto using in_or_app, incl_refl.
      apply (IH _ _ _ N' d'); auto; restrict_tableau.
  - apply andb_prop in H as [H Pivot].
    unpack_tests.
    destruct (after_pair_pivot_is_sound _ _ _ _ _ _ _ R Pivot) as (? & ? & N' & d' & R' & Rest); auto using in_or_app.
    apply (branching_with_partner _ _ _ _ i j); auto.
    + apply (entry_is_nonnegative R); auto using in_or_app.
    + apply (IH _ _ _ N' d'); auto; restrict_tableau.
  - apply andb_prop in H as [[H Free]%andb_prop Pivoted].
    unpack_tests.
    apply (branching_without_partner _ _ _ _ i); auto; intros k K.
    + specialize (Free k K).
      unpack_tests.
      split; apply (entry_is_zero R); auto using in_or_app.
    + destruct (orb_prop _ _ (Pivoted k K)); [left; apply (entries_are_opposite R)|right; apply (entry_is_zero R)];
        auto using in_or_app.
  - unpack_tests.
    apply (splitting_a_node _ _ _ _ A);
      [|apply (IHa _ _ _ N d); auto; restrict_tableau|apply (IHb _ _ _ N d); auto; restrict_tableau].
    intros i j Ii Ij.
    specialize (H i j Ii Ij).
    apply in_outside in Ii as [].
    apply in_inside in Ij as [].
    unpack_tests.
    split; apply (entry_is_zero R); auto using in_or_app.
Qed.

Theorem check_column_is_sound proof :
  forall I N d B, NoDup I ->
  represents I N d B ->
  check_column proof I N d = true ->
  column_sufficient I B.
Proof.
  induction proof as [next IH|root|A a IHa b|i rest IH|i j rest IH|i j a1 a2 b1 b2 rest IH|A i j a IHa b IHb];
    intros I N d B NI R H; cbn [check_column] in H.
  - eauto.
  - apply root_claim_is_the_verdict, (check_node_is_sound root _ _ _ N d); auto.
  - unpack_tests.
    apply (column_sufficient_by_blocks _ _ A NI (triangular_is_sound _ _ _ _ _ R H));
      [apply (IHa _ N d)|apply (check_P_is_sound b _ N d)]; auto; restrict_tableau.
  - apply andb_prop in H as [H Pivot].
    unpack_tests.
    destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R Pivot) as (? & N' & d' & R' & Rest); auto using incl_refl.
    apply (reduction_by_pivot _ _ [i] (exchange B i i)); eauto.
    apply pivot_on_one_more; auto using pivot_on_nothing.
  - apply andb_prop in H as [H Pivot].
    unpack_tests.
    destruct (after_pair_pivot_is_sound _ _ _ _ _ _ _ R Pivot) as (? & ? & N' & d' & R' & Rest); auto.
    apply (reduction_by_pivot _ _ [i; j] (pair_pivot B i j)); eauto.
    apply pivot_on_two_more; auto using pivot_on_nothing.
  - apply andb_prop in H as [[[[H Other]%andb_prop Sign%cast_positive]%andb_prop Multiples]%andb_prop Rest].
    destruct (member_spec j (without i I)) as [Ij|]; [|easy].
    apply in_without in Ij as [].
    unpack_tests.
    push_casts.
    assert (IZR a2 <> 0 /\ IZR b2 <> 0) as [] by (split; intros Z; rewrite Z in Sign; lra).
    apply (reduction_by_duplicate _ _ i j (IZR a1 / IZR a2) (IZR b1 / IZR b2)); auto.
    + apply (Rmult_lt_reg_l ((IZR a2 * IZR b2) * (IZR a2 * IZR b2))).
      * apply square_positive; auto.
      * rewrite Rmult_0_r.
        eapply Rlt_le_trans; [exact Sign|right; now field].
    + intros k K.
      destruct (andb_prop _ _ (Multiples k K)) as [U V].
      apply Z.eqb_eq, (f_equal IZR) in U, V.
      destruct R as [D E].
      rewrite !mult_IZR, !E in U, V by auto.
      split; [apply (Rmult_eq_reg_l (IZR a2 * IZR d))|apply (Rmult_eq_reg_l (IZR b2 * IZR d))]; try nra;
        field_simplify; auto; lra.
    + apply (IH _ N d); auto; restrict_tableau.
  - apply andb_prop in H as [[Cut First]%andb_prop Others].
    destruct (cut_is_sound _ _ _ _ _ _ _ R Cut) as (? & ? & ? & ?).
    apply (reduction_by_cut I A B i j); auto; [apply (IHa _ N d)|apply (IHb _ N d)]; auto; restrict_tableau.
Qed.
