(* The test that weights make a matrix definite or semidefinite. *)

From Suffmat Require Export Tableaux Forms.
Open Scope Z_scope.

(* Exact elimination on a symmetric matrix. *)
Fixpoint passes_elimination strict I N d :=
  match I with
  | [] => true
  | k :: J =>
      all J (fun j => N j k =? N k j) &&
      if 0 <? N k k
      then after_exchange J N d k k (passes_elimination strict J)
      else negb strict && all I (fun j => N k j =? 0) && passes_elimination strict J N d
  end.

(* Whether ESE - (cL)(cL)' is strictly dominant, where E has the diagonal e. *)
Definition passes_factor I (S : integers) (e : nat -> Z) c (L : integers) :=
  let e := row_table I e in
  let L := table I L in
  let rest i j := e i * e j * S i j - c * c * integer_sum I (fun k => L i k * L j k) in
  all I (fun i => (0 <? e i) && (integer_sum I (fun j => Z.abs (rest i j)) <? 2 * rest i i)).

(* The evidence sees the symmetric matrix, and may offer an e, a c and an L that spare the elimination. *)
Record weights := {
  numerator : nat -> Z;
  denominator : nat -> Z;
  rounded_factor : integers -> option ((nat -> Z) * Z * integers)
}.

(* The columns take the denominators, which keeps the integers short. *)
Definition passes_weights strict I (N : integers) w :=
  let a := row_table I (numerator w) in
  let b := row_table I (denominator w) in
  all I (fun i => (0 <? a i) && (0 <? b i)) &&
  let S := table I (fun i j => a i * N i j * b j + a j * N j i * b i) in
  let by_factor := match rounded_factor w S with Some (e, c, L) => passes_factor I S e c L | None => false end in
  by_factor || passes_elimination strict I S 1.

Open Scope R_scope.

Lemma elimination_is_sound s I :
  NoDup I ->
  forall N d S, represents I N d S -> passes_elimination s I N d = true -> positive_form s I S.
Proof.
  induction 1 as [|k J NK _ IH]; intros N d S R H.
  - intros x; split; [right|]; easy.
  - cbn [passes_elimination] in H.
    apply andb_prop in H as [Sy H].
    rewrite all_spec in Sy.
    assert (forall j, In j J -> S j k = S k j).
    { intros j Ij.
      destruct R as [D E].
      apply (Rmult_eq_reg_r (IZR d)); [|lra].
      rewrite <- !E by (simpl; auto).
      f_equal.
      now apply Z.eqb_eq, Sy. }
    destruct (0 <? N k k)%Z eqn:P.
    { destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R H) as (_ & N' & d' & R' & H'); simpl;
        auto using incl_tl, incl_refl.
      apply positive_by_elimination; eauto.
      apply (entry_is_positive R); simpl; auto. }
    destruct s; [easy|].
    unpack_tests.
    apply positive_with_zero_row; auto.
    + intros; apply (entry_is_zero R); simpl; auto.
    + apply (IH N d); auto.
      restrict_tableau.
Qed.

Lemma weights_are_sound s I N d B w :
  NoDup I ->
  represents I N d B ->
  passes_weights s I N w = true ->
  exists g : vector, (forall i, In i I -> 0 < g i) /\ positive_form s I (fun i j => g i * B i j).
Proof.
  intros NI [D E] H.
  unfold passes_weights, table, row_table in H.
  apply andb_prop in H as [W H].
  rewrite all_spec in W.
  assert (Pw : forall i, In i I -> 0 < IZR (numerator w i) /\ 0 < IZR (denominator w i))
    by (intros i Ii; specialize (W i Ii); unpack_tests; auto using cast_positive).
  set (S := fun i j => (numerator w i * N i j * denominator w j + numerator w j * N j i * denominator w i)%Z) in H.
  exists (fun i => IZR (numerator w i) / IZR (denominator w i) * IZR d).
  split.
  { intros i Ii.
    destruct (Pw i Ii).
    auto using Rmult_lt_0_compat, Rdiv_lt_0_compat. }
  apply positive_by_symmetric_part,
    (positive_by_congruence _ _ _ (fun i j => IZR (S i j)) (fun i => IZR (denominator w i))).
  { intros i Ii.
    destruct (Pw i Ii); lra. }
  { intros i j Ii Ij.
    destruct (Pw i Ii), (Pw j Ij).
    unfold S.
    push_casts.
    rewrite !E by auto.
    field; lra. }
  apply orb_prop in H as [H|H].
  - destruct (rounded_factor w S) as [[[e c] L]|]; [|easy].
    unfold passes_factor, table, row_table in H.
    rewrite all_spec in H.
    apply (positive_by_rounded_factor s I I _ (fun i k => IZR c * IZR (L i k)) (fun i => IZR (e i))); auto.
    { intros i Ii.
      specialize (H i Ii).
      unpack_tests.
      now apply cast_positive. }
    { intros; unfold S; f_equal; ring. }
    assert (X : forall i j, IZR (e i) * IZR (e j) * IZR (S i j) - sum I (fun k =>
      IZR c * IZR (L i k) * (IZR c * IZR (L j k))) =
      IZR (e i * e j * S i j - c * c * integer_sum I (fun k => (L i k * L j k)%Z))).
    { intros.
      rewrite minus_IZR, !mult_IZR, cast_sum.
      f_equal.
      apply sum_scaled.
      intros; rewrite mult_IZR; ring. }
    intros i Ii.
    specialize (H i Ii).
    apply andb_prop in H as [_ H].
    apply Z.ltb_lt, IZR_lt in H.
    rewrite mult_IZR, cast_sum in H.
    rewrite X.
    erewrite sum_equal; [exact H|].
    intros; cbv beta.
    now rewrite X, abs_IZR.
  - apply (elimination_is_sound s I NI S 1%Z); auto.
    split; intros; lra.
Qed.

Lemma definite_weights_prove_P I N d B w :
  NoDup I -> represents I N d B -> passes_weights true I N w = true -> P_matrix I B.
Proof.
  intros NI R H.
  destruct (weights_are_sound _ _ _ _ _ _ NI R H) as (g & Positive & Definite).
  eapply (P_by_weights _ _ _ g); [|apply definite_is_P, Definite]; auto.
Qed.

Lemma semidefinite_weights_prove_column I N d B w :
  NoDup I -> represents I N d B -> passes_weights false I N w = true -> column_sufficient I B.
Proof.
  intros NI R H.
  destruct (weights_are_sound _ _ _ _ _ _ NI R H) as (g & Positive & Semidefinite).
  eapply (column_sufficient_by_weights _ _ _ g); [|eapply semidefinite_is_column_sufficient, Semidefinite]; auto.
Qed.
