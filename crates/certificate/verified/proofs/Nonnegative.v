(* Total nonnegativity.

   A positive diagonal matrix has no negative minor, and positive principal ones. Both facts survive when a row gains
   a nonnegative multiple of the row above it. So undoing Neville's elimination, row by row, proves them. *)

From Suffmat Require Export Minors.

Definition totally_nonnegative n (A : matrix) :=
  forall k rows columns, ascending k rows n -> ascending k columns n ->
    let minor := determinant k (fun i j => A (rows i) (columns j)) in
    0 <= minor /\ ((forall i, (i < k)%nat -> rows i = columns i) -> 0 < minor).

Theorem totally_nonnegative_is_P n A : totally_nonnegative n A -> P_matrix (seq 0 n) A.
Proof.
  intros H.
  apply positive_minors_make_P_matrix.
  intros k pick Ascends.
  now apply (H k pick pick).
Qed.

Lemma totally_nonnegative_transpose n A :
  totally_nonnegative n (fun i j => A j i) -> totally_nonnegative n A.
Proof.
  intros H k rows columns Rows Columns.
  destruct (H k columns rows Columns Rows) as [Sign Principal].
  cbv zeta.
  rewrite <- determinant_of_transpose.
  split; auto.
  intros Same.
  apply Principal.
  intros.
  symmetry.
  auto.
Qed.

Lemma totally_nonnegative_equal n A B :
  (forall i j, (i < n)%nat -> (j < n)%nat -> A i j = B i j) ->
  totally_nonnegative n B ->
  totally_nonnegative n A.
Proof.
  intros Same H k rows columns Rows Columns.
  cbv zeta.
  rewrite (determinant_equal k _ (fun i j => B (rows i) (columns j))).
  { now apply H. }
  intros i j Ii Ij.
  apply Same; [now apply Rows|now apply Columns].
Qed.

Lemma determinant_with_zero_row k A :
  (forall j, (j < S k)%nat -> A O j = 0) -> determinant (S k) A = 0.
Proof.
  intros Zero.
  rewrite (determinant_linear_in_row (S k) 0 0 0 A A A); auto; try lia.
  { ring. }
  intros.
  rewrite Zero by auto.
  ring.
Qed.

Lemma diagonal_is_totally_nonnegative n A :
  (forall i j, (i < n)%nat -> (j < n)%nat -> if (i =? j)%nat then 0 < A i j else A i j = 0) ->
  totally_nonnegative n A.
Proof.
  intros Diagonal.
  assert (Zero : forall i j, (i < n)%nat -> (j < n)%nat -> i <> j -> A i j = 0).
  { intros i j Ii Ij.
    specialize (Diagonal i j Ii Ij).
    now by_cases. }
  intros k.
  induction k as [|k IH]; intros rows columns [Rows RowsBelow] [Columns ColumnsBelow]; cbv zeta.
  - rewrite determinant_of_nothing.
    split; intros; lra.
  - (* Unless the first row and the first column are the same index, one of them is zero. *)
    destruct (lt_eq_lt_dec (rows O) (columns O)) as [[Less|Same]|More].
    + rewrite determinant_with_zero_row.
      { split; [lra|].
        intros Same.
        specialize (Same O).
        lia. }
      intros j Ij.
      apply Zero; auto with arith.
      specialize (Columns O j).
      destruct j; lia.
    + assert (Positive : 0 < A (rows O) (columns O)).
      { specialize (Diagonal (rows O) (columns O)).
        rewrite (proj2 (Nat.eqb_eq _ _) Same) in Diagonal.
        auto with arith. }
      rewrite determinant_by_pivot by lra.
      rewrite (determinant_equal k _ (fun i j => A (rows (S i)) (columns (S j)))).
      { destruct (IH (fun i => rows (S i)) (fun i => columns (S i))) as [Sign Principal].
        * split; intros; [apply Rows|apply RowsBelow]; lia.
        * split; intros; [apply Columns|apply ColumnsBelow]; lia.
        * split; [nra|].
          intros Equal.
          apply Rmult_lt_0_compat; auto with arith. }
      intros i j Ii Ij.
      rewrite (Zero (rows (S i)) (columns O)); auto with arith.
      { unfold Rdiv; ring. }
      specialize (Rows O (S i)).
      lia.
    + rewrite <- determinant_of_transpose, determinant_with_zero_row.
      { split; [lra|].
        intros Same.
        specialize (Same O).
        lia. }
      intros j Ij.
      apply Zero; auto with arith.
      specialize (Rows O j).
      destruct j; lia.
Qed.

(* Row p becomes a times itself, plus b times the row above. Above row 0 is row 0 again. *)
Lemma adding_the_row_above n A B p a b :
  totally_nonnegative n A ->
  0 < a ->
  0 <= b ->
  (forall j, (j < n)%nat -> B p j = a * A p j + b * A (pred p) j) ->
  (forall i j, i <> p -> B i j = A i j) ->
  totally_nonnegative n B.
Proof.
  intros H Pa Pb Changed Others k rows columns Rows Columns.
  cbv zeta.
  destruct (H k rows columns Rows Columns) as [Sign Principal].
  destruct Rows as [Ascends Below].
  destruct (classic (exists q, (q < k)%nat /\ rows q = p)) as [(q & Iq & Here)|Absent].
  - (* The minor is a times the old one, plus b times the one that has the row above in the place of p. *)
    set (raised := fun i => if (i =? q)%nat then pred p else rows i).
    assert (Raised : 0 <= determinant k (fun i j => A (raised i) (columns j))).
    { destruct (classic (exists r, (r < q)%nat /\ rows r = pred p)) as [(r & Ir & Twice)|Once].
      { right.
        symmetry.
        apply (determinant_with_equal_rows k r q); try lia.
        intros j.
        unfold raised.
        by_cases; congruence. }
      apply H; auto.
      split; unfold raised.
      + intros i j Order.
        specialize (Ascends i j Order).
        by_cases; subst; try lia.
        assert (rows i <> pred (rows q)) by (intro; apply Once; now exists i).
        lia.
      + intros i Ii.
        specialize (Below i Ii).
        by_cases; subst; lia. }
    rewrite (determinant_linear_in_row k q a b _ (fun i j => A (rows i) (columns j)) (fun i j =>
      A (raised i) (columns j))); auto.
    { split; [nra|].
      intros Same.
      specialize (Principal Same).
      nra. }
    { intros j Ij.
      unfold raised.
      rewrite Nat.eqb_refl, Here.
      now apply Changed, Columns. }
    intros i j Ii _ Other.
    unfold raised.
    by_cases; [easy|].
    rewrite Others; auto.
    pose proof (Ascends i q).
    pose proof (Ascends q i).
    lia.
  - rewrite (determinant_equal k _ (fun i j => A (rows i) (columns j))); auto.
    intros i j Ii _.
    apply Others.
    eauto.
Qed.

(* A sweep takes from each row of B a multiple of the one above, and leaves A. It is undone from the top down. *)
Theorem undoing_a_sweep n A B (a b : vector) :
  totally_nonnegative n A ->
  b O = 0 ->
  (forall i, (i < n)%nat -> 0 < a i /\ 0 <= b i /\ forall j, (j < n)%nat ->
    B i j = a i * A i j + b i * B (pred i) j) ->
  totally_nonnegative n B.
Proof.
  intros H Top Sweep.
  set (partly := fun done i j => if (i <? done)%nat then B i j else A i j).
  assert (Partly : forall done, (done <= n)%nat -> totally_nonnegative n (partly done)).
  { induction done as [|p IH]; intros Ip.
    - exact H.
    - destruct (Sweep p Ip) as (Pa & Pb & Row).
      apply (adding_the_row_above n (partly p) _ p (a p) (b p)); auto with arith; unfold partly.
      + intros j Ij.
        rewrite Nat.ltb_irrefl, (proj2 (Nat.ltb_lt p (S p))), Row by lia.
        destruct (Nat.ltb_spec (pred p) p); auto.
        replace p with O by lia.
        rewrite Top.
        ring.
      + intros i j Other.
        destruct (Nat.ltb_spec i (S p)), (Nat.ltb_spec i p); auto; lia. }
  apply (totally_nonnegative_equal n B (partly n)); auto.
  intros i j Ii _.
  unfold partly.
  now rewrite (proj2 (Nat.ltb_lt i n)).
Qed.

(* Renumbering and signs *)

Lemma sum_of_map (name : nat -> nat) T f : sum (map name T) f = sum T (fun p => f (name p)).
Proof. induction T; simpl; congruence. Qed.

(* A is B with its indices renamed, and with each row and its column scaled by s, which may be negative. *)
Theorem P_by_renumbering T (name : nat -> nat) (A B : matrix) (s : vector) c :
  0 < c ->
  (forall p, In p T -> s p <> 0) ->
  (forall p q, In p T -> In q T -> A p q = c * s p * s q * B (name p) (name q)) ->
  P_matrix T A ->
  P_matrix (map name T) B.
Proof.
  intros Pc Regular Entries H x y G N i (p & <- & Ip)%in_map_iff.
  replace (x (name p)) with (x (name p) / s p * s p) by (field; auto).
  apply Rmult_eq_0_compat_r.
  apply (H (fun q => x (name q) / s q) (fun q => c * s q * y (name q))); auto; intros q Iq.
  - rewrite G by now apply in_map.
    unfold times.
    rewrite sum_of_map.
    symmetry.
    apply sum_scaled.
    intros r Ir.
    rewrite Entries by auto.
    field; auto.
  - specialize (N _ (in_map name T q Iq)).
    replace (_ * _) with (c * (x (name q) * y (name q))) by (field; auto).
    nra.
Qed.
