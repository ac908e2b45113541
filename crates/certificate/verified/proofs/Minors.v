(* A matrix reverses the sign of no vector just when its principal minors are positive. *)

From Suffmat Require Export Determinant Statement PMatrices.

Lemma minor_by_pivot k B (pick : nat -> nat) :
  B (pick O) (pick O) <> 0 ->
  (forall i, (i < k)%nat -> pick (S i) <> pick O) ->
  determinant (S k) (fun i j => B (pick i) (pick j)) =
    B (pick O) (pick O) * determinant k (fun i j => exchange B (pick O) (pick O) (pick (S i)) (pick (S j))).
Proof.
  intros Regular Others.
  rewrite determinant_by_pivot by auto.
  f_equal.
  apply determinant_equal.
  intros i j Ii Ij.
  unfold exchange.
  now rewrite !(proj2 (Nat.eqb_neq _ _)) by auto.
Qed.

Theorem P_matrix_has_positive_minors n B : P_matrix (seq 0 n) B -> is_P n B.
Proof.
  intros H k.
  revert B H.
  induction k as [|k IH]; intros B H pick [Ascends Below].
  - rewrite determinant_of_nothing.
    apply Rlt_0_1.
  - assert (First : In (pick O) (seq 0 n)).
    { apply in_seq.
      specialize (Below O).
      lia. }
    pose proof (P_has_positive_diagonal _ _ _ (seq_NoDup n 0) First H) as Positive.
    rewrite minor_by_pivot; [|lra|intros i Ii; specialize (Ascends O (S i)); lia].
    apply Rmult_lt_0_compat; auto.
    apply (IH _ (pivot_is_P _ _ _ (seq_NoDup n 0) First H) (fun i => pick (S i))).
    split; intros; [apply Ascends|apply Below]; lia.
Qed.

(* The induction takes the indices from start on. Both children of a branch on start have positive minors. *)
Lemma positive_minors_from count :
  forall start B, (forall k pick, ascending k pick (start + count) -> (forall i, i < k -> start <= pick i)%nat ->
    0 < determinant k (fun i j => B (pick i) (pick j))) ->
  P_matrix (seq start count) B.
Proof.
  induction count as [|count IH]; intros start B H.
  - apply empty_is_P.
  - assert (Positive : 0 < B start start).
    { specialize (H 1%nat (fun _ => start) ltac:(split; lia) ltac:(lia)).
      cbv beta in H.
      destruct (Req_dec (B start start) 0) as [Zero|Regular].
      + rewrite (determinant_linear_in_row 1 0 0 0 _ B B) in H; intros; lra || lia.
      + rewrite determinant_by_pivot, determinant_of_nothing in H by auto.
        lra. }
    assert (Rest : without start (seq start (S count)) = seq (S start) count).
    { apply without_head.
      rewrite in_seq.
      lia. }
    apply (P_by_branching _ _ start); auto using seq_NoDup; rewrite Rest; apply IH;
      intros k pick [Ascends Below] Above.
    { apply H.
      + split; auto.
        intros i Ii.
        specialize (Below i).
        lia.
      + intros i Ii.
        specialize (Above i).
        lia. }
    set (longer := fun i => match i with O => start | S i => pick i end).
    apply (Rmult_lt_reg_l (B start start)); auto.
    rewrite Rmult_0_r.
    replace (_ * _) with (determinant (S k) (fun i j => B (longer i) (longer j))).
    { apply H; [split|].
      + intros [|i] [|j] Order; simpl; try lia.
        * specialize (Above j).
          lia.
        * apply Ascends.
          lia.
      + intros [|i] Ii; simpl; [|specialize (Below i)]; lia.
      + intros [|i] Ii; simpl; [|specialize (Above i)]; lia. }
    apply (minor_by_pivot k B longer); simpl.
    + lra.
    + intros i Ii.
      specialize (Above i).
      lia.
Qed.

Theorem positive_minors_make_P_matrix n B : is_P n B -> P_matrix (seq 0 n) B.
Proof.
  intros H.
  apply positive_minors_from.
  auto.
Qed.
