(* The equations y = Mx on a list T of indices, and the two classes that the proofs work with.

   No determinant appears before Minors.v. Until then, a P-matrix is one that reverses the sign of no vector
   but zero.

   In all the proofs, a hypothesis G says that y = Mx, and N that no product is positive. NT says that the list T
   repeats no index, and Ii or K that i or k is in it. *)

From Suffmat Require Export Sums.

Definition times T (M : matrix) (x : vector) : vector := fun i => sum T (fun j => M i j * x j).

(* y = Mx, for the principal submatrix on T. *)
Definition maps T M (x y : vector) := forall i, In i T -> y i = times T M x i.

(* No product is positive. *)
Definition opposed T (x y : vector) := forall i, In i T -> x i * y i <= 0.

Definition column_sufficient T M :=
  forall x y, maps T M x y -> opposed T x y -> forall i, In i T -> x i * y i = 0.

Definition P_matrix T M :=
  forall x y, maps T M x y -> opposed T x y -> forall i, In i T -> x i = 0.

Definition update (x : vector) k a : vector := fun j => if (j =? k)%nat then a else x j.
Definition restrict A (x : vector) : vector := fun k => if member k A then x k else 0.

Lemma maps_to_image T M x : maps T M x (times T M x).
Proof. now intro. Qed.

Lemma maps_equal T M x y u v :
  maps T M x y -> (forall k, In k T -> u k = x k /\ v k = y k) -> maps T M u v.
Proof.
  intros G E i I.
  rewrite (proj2 (E i I)), G by auto.
  apply sum_equal.
  intros k K.
  now rewrite (proj1 (E k K)).
Qed.

Lemma maps_iff T M x y u v : (forall k, u k = x k /\ v k = y k) -> maps T M x y <-> maps T M u v.
Proof.
  intros E; split; intros G; eapply maps_equal; eauto.
  intros k _.
  now destruct (E k) as [-> ->].
Qed.

Lemma maps_linear T M x y g h a b :
  maps T M x y -> maps T M g h -> maps T M (fun k => a * x k + b * g k) (fun k => a * y k + b * h k).
Proof.
  intros G H i I.
  rewrite G, H by auto.
  symmetry.
  apply sum_linear.
  intros; ring.
Qed.

Lemma maps_zero T M x y i : maps T M x y -> (forall k, In k T -> x k = 0) -> In i T -> y i = 0.
Proof.
  intros G Z I.
  rewrite G by auto.
  apply sum_zero.
  intros.
  rewrite Z; auto.
  ring.
Qed.

(* A vector on T that vanishes outside F can be read on F. *)
Lemma read_on_other_indices F T B u v :
  NoDup F ->
  NoDup T ->
  maps T B u v ->
  opposed T u v ->
  (forall k, In k T -> ~ In k F -> u k = 0) ->
  opposed F (restrict T u) (times F B (restrict T u)) /\ forall k, In k T ->
  restrict T u k = u k /\ times F B (restrict T u) k = v k.
Proof.
  intros NF NT G N Z.
  assert (E : forall k, In k T -> restrict T u k = u k /\ times F B (restrict T u) k = v k).
  { intros k K.
    split.
    - unfold restrict; now by_cases.
    - rewrite G by auto.
      apply sum_same_support; auto; unfold restrict; intros; by_cases; try easy; try ring.
      rewrite Z; auto; ring. }
  split; auto.
  intros k K.
  destruct (member_spec k T) as [I|I].
  - destruct (E k I) as [-> ->]; auto.
  - unfold restrict at 1.
    by_cases; [easy|lra].
Qed.

(* So a class of the submatrix on F applies to every such vector. *)
Lemma P_matrix_applies F T B u v :
  P_matrix F B ->
  NoDup F ->
  NoDup T ->
  maps T B u v ->
  opposed T u v ->
  (forall k, In k T -> ~ In k F -> u k = 0) ->
  forall k, In k T -> u k = 0.
Proof.
  intros H NF NT G N Z k K.
  destruct (read_on_other_indices F T B u v) as [N' E]; auto.
  destruct (member_spec k F); auto.
  rewrite <- (proj1 (E k K)).
  eapply H; eauto using maps_to_image.
Qed.

Lemma column_sufficient_applies F T B u v :
  column_sufficient F B ->
  NoDup F ->
  NoDup T ->
  maps T B u v ->
  opposed T u v ->
  (forall k, In k T -> ~ In k F -> u k = 0) ->
  forall k, In k T -> u k * v k = 0.
Proof.
  intros H NF NT G N Z k K.
  destruct (read_on_other_indices F T B u v) as [N' E]; auto.
  destruct (member_spec k F).
  - destruct (E k K) as [<- <-].
    eapply H; eauto using maps_to_image.
  - rewrite Z; auto; ring.
Qed.

Lemma P_is_column_sufficient T M : P_matrix T M -> column_sufficient T M.
Proof.
  intros H x y G N i I.
  rewrite (H x y G N i I).
  ring.
Qed.

(* Both classes are kept by positive weights on the rows. *)
Lemma weights_keep_opposed T (M B : matrix) (d x y : vector) :
  (forall i, In i T -> 0 < d i /\ forall j, In j T -> B i j = d i * M i j) ->
  maps T M x y ->
  opposed T x y ->
  maps T B x (fun i => d i * y i) /\ opposed T x (fun i => d i * y i).
Proof.
  intros D G N.
  split; intros i I; destruct (D i I) as [Pd E]; [|specialize (N i I); nra].
  rewrite G by auto.
  symmetry; apply sum_scaled.
  intros; rewrite E; auto; ring.
Qed.

Theorem column_sufficient_by_weights T (M B : matrix) (d : vector) :
  (forall i, In i T -> 0 < d i /\ forall j, In j T -> B i j = d i * M i j) ->
  column_sufficient T B ->
  column_sufficient T M.
Proof.
  intros D H x y G N i I.
  destruct (weights_keep_opposed T M B d x y D G N) as [G' N'].
  specialize (H _ _ G' N' i I).
  simpl in H.
  destruct (D i I).
  nra.
Qed.

Theorem P_by_weights T (M B : matrix) (d : vector) :
  (forall i, In i T -> 0 < d i /\ forall j, In j T -> B i j = d i * M i j) ->
  P_matrix T B ->
  P_matrix T M.
Proof.
  intros D H x y G N.
  destruct (weights_keep_opposed T M B d x y D G N).
  eauto.
Qed.

(* A system with the rows W and at least as many columns C has a null vector, or is always solvable. *)
Lemma singular_or_solvable C :
  NoDup C ->
  forall W M, (length W <= length C)%nat ->
    (exists z, (forall i, In i W -> times C M z i = 0) /\ exists k, In k C /\ z k <> 0) \/
    (forall b : vector, exists x, forall i, In i W -> times C M x i = b i).
Proof.
  induction 1 as [|c C NC _ IH]; intros W M L.
  - right.
    intros b.
    exists b.
    destruct W; simpl in *; [easy|lia].
  - assert (U : forall x a i, times (c :: C) M (update x c a) i = M i c * a + times C M x i).
    { intros.
      unfold times, update; simpl.
      rewrite Nat.eqb_refl.
      f_equal.
      apply sum_equal.
      intros; by_cases; now subst. }
    (* Gaussian elimination: either some row r has an entry in column c, or that column gives a null vector. *)
    destruct (classic (exists r, In r W /\ M r c <> 0)) as [(r & I & P)|Z].
    + set (M' := fun i j => M i j - M i c / M r c * M r j).
      assert (E : forall x i, times C M' x i = 1 * times C M x i + - (M i c / M r c) * times C M x r).
      { intros.
        apply sum_linear.
        intros.
        unfold M'.
        ring. }
      destruct (IH (without r W) M') as [(z & Hz & k & K & Zk)|S].
      * pose proof (without_is_shorter r W I).
        simpl in L.
        lia.
      * left.
        exists (update z c (- times C M z r / M r c)).
        split.
        -- intros i Hi.
           rewrite U.
           destruct (Nat.eq_dec i r).
           { subst; now field. }
           rewrite <- (Hz i), E by now apply in_without.
           now field.
        -- exists k.
           split.
           { now right. }
           unfold update; by_cases; now subst.
      * right.
        intros b.
        destruct (S (fun i => b i - M i c / M r c * b r)) as [x X].
        exists (update x c ((b r - times C M x r) / M r c)).
        intros i Hi.
        rewrite U.
        destruct (Nat.eq_dec i r).
        { subst; now field. }
        specialize (X i ltac:(now apply in_without)).
        rewrite E in X.
        unfold Rdiv in *.
        lra.
    + left.
      exists (update (fun _ => 0) c 1).
      split.
      * intros i I.
        rewrite U.
        unfold times.
        rewrite sum_zero by (intros; ring).
        destruct (Req_dec (M i c) 0); [lra|].
        destruct Z; eauto.
      * exists c.
        split.
        -- now left.
        -- unfold update.
           rewrite Nat.eqb_refl.
           lra.
Qed.
