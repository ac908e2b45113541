(* Hidden dominance. Plain dominance is the case of a diagonal X. *)

From Suffmat Require Export Classes.

Definition slack T (M : matrix) i := M i i - sum (without i T) (fun j => Rabs (M i j)).

Lemma largest_exists T (z : vector) k :
  In k T -> exists i, In i T /\ forall j, In j T -> Rabs (z j) <= Rabs (z i).
Proof.
  intros K.
  destruct (least_exists T (fun _ => True) (fun j => - Rabs (z j))) as (i & I & _ & L); eauto.
  exists i; split; auto.
  intros j J.
  specialize (L j J Logic.I).
  lra.
Qed.

Lemma product_above_slack T M z i :
  NoDup T ->
  In i T ->
  slack T M i * (z i * z i) + sum (without i T) (fun j => Rabs (M i j) * (Rabs (z i) * (Rabs (z i) - Rabs (z j))))
    <= z i * times T M z i.
Proof.
  intros N I.
  unfold times, slack.
  rewrite (sum_without i T (fun j => M i j * z j)) by auto.
  assert (H : sum (without i T) (fun j => Rabs (M i j) * (Rabs (z i) * (Rabs (z i) - Rabs (z j)))) <=
    (z i * z i) * sum (without i T) (fun j => Rabs (M i j)) + z i * sum (without i T) (fun j => M i j * z j)); [|lra].
  erewrite <- sum_linear by reflexivity.
  apply sum_monotone.
  intros j _.
  cbv beta.
  pose proof (Rle_abs (- (M i j * (z i * z j)))) as A.
  rewrite Rabs_Ropp, !Rabs_mult in A.
  replace (z i * z i) with (Rabs (z i) * Rabs (z i)) by (unfold Rabs; destruct Rcase_abs; ring).
  lra.
Qed.

Lemma gaps_are_nonnegative T (M : matrix) (z : vector) i :
  (forall j, In j T -> Rabs (z j) <= Rabs (z i)) ->
  forall j, In j (without i T) -> 0 <= Rabs (M i j) * (Rabs (z i) * (Rabs (z i) - Rabs (z j))).
Proof.
  intros L j [J _]%in_without.
  specialize (L j J).
  repeat apply Rmult_le_pos; try apply Rabs_pos; lra.
Qed.

(* At the largest entry of z, a row with a positive slack has a positive product. *)
Lemma dominant_row_keeps_sign T M z i :
  NoDup T ->
  In i T ->
  (forall j, In j T -> Rabs (z j) <= Rabs (z i)) ->
  0 < slack T M i ->
  z i <> 0 ->
  0 < z i * times T M z i.
Proof.
  intros N I L S Z.
  pose proof (product_above_slack T M z i N I).
  pose proof (sum_nonnegative _ _ (gaps_are_nonnegative T M z i L)).
  pose proof (square_positive _ Z).
  nra.
Qed.

Lemma larger_is_nonzero (z : vector) k i : z k <> 0 -> Rabs (z k) <= Rabs (z i) -> z i <> 0.
Proof. unfold Rabs; repeat destruct Rcase_abs; lra. Qed.

(* If every row of X and of MX has a positive slack, then M is P. *)
Theorem hidden_dominance T (M X : matrix) :
  NoDup T ->
  (forall i, In i T -> 0 < slack T X i /\ 0 < slack T (fun i j => sum T (fun k => M i k * X k j)) i) ->
  P_matrix T M.
Proof.
  intros NT D x y G N.
  (* X is regular, since it is dominant. *)
  destruct (singular_or_solvable T NT T X (le_n _)) as [(z & Z & k & K & Zk)|S].
  { destruct (largest_exists T z k K) as (i & I & L).
    pose proof (dominant_row_keeps_sign T X z i NT I L (proj1 (D i I)) (larger_is_nonzero z k i Zk (L k K))) as H.
    rewrite Z in H by auto.
    lra. }
  (* So x = Xz. At the largest entry of z, both x and y have its sign, unless z is zero. *)
  destruct (S x) as [z Z].
  intros m Im.
  rewrite <- Z by auto.
  apply sum_zero.
  intros k K.
  destruct (Req_dec (z k) 0) as [->|Zk]; [ring|exfalso].
  destruct (largest_exists T z k K) as (i & I & L).
  pose proof (larger_is_nonzero z k i Zk (L k K)) as Zi.
  destruct (D i I) as [D1 D2].
  pose proof (dominant_row_keeps_sign T _ z i NT I L D1 Zi) as H1.
  pose proof (dominant_row_keeps_sign T _ z i NT I L D2 Zi) as H2.
  rewrite Z in H1 by auto.
  replace (times T _ z i) with (y i) in H2.
  { specialize (N i I).
    assert (0 < (z i * x i) * (z i * y i)) by now apply Rmult_lt_0_compat.
    pose proof (square_positive _ Zi).
    nra. }
  rewrite G by auto.
  unfold times.
  transitivity (sum T (fun k => sum T (fun j => M i k * X k j * z j))).
  { apply sum_equal; intros j J.
    rewrite <- Z by auto.
    symmetry; apply sum_scaled; intros; ring. }
  rewrite sum_swap.
  apply sum_equal; intros j J.
  rewrite Rmult_comm.
  apply sum_scaled; intros; ring.
Qed.
