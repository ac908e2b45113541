(* Quadratic forms: what a definite or semidefinite one implies, and two ways to prove that it is so. *)

From Suffmat Require Export Pivots.

Definition form T (S : matrix) (x : vector) := sum T (fun i => x i * times T S x i).

(* Semidefinite, and if strict is true, definite. *)
Definition positive_form (strict : bool) T S :=
  forall x, 0 <= form T S x /\ (strict = true -> form T S x = 0 -> forall i, In i T -> x i = 0).

Lemma form_below_product T B x y i :
  maps T B x y -> opposed T x y -> In i T -> form T B x <= x i * y i.
Proof.
  intros G N I.
  pose proof (term_below_sum T (fun k => - (x k * y k)) i ltac:(intros k K; specialize (N k K); simpl; lra) I) as H.
  rewrite (sum_scaled T (-1) (fun k => x k * times T B x k)) in H by (intros; rewrite G by auto; ring).
  unfold form; lra.
Qed.

Theorem semidefinite_is_column_sufficient s T B : positive_form s T B -> column_sufficient T B.
Proof.
  intros H x y G N i I.
  pose proof (form_below_product T B x y i G N I).
  destruct (H x).
  specialize (N i I).
  lra.
Qed.

Theorem definite_is_P T B : positive_form true T B -> P_matrix T B.
Proof.
  intros H x y G N i I.
  pose proof (form_below_product T B x y i G N I).
  destruct (H x) as [? Z].
  specialize (N i I).
  apply Z; auto; lra.
Qed.

Lemma form_as_double_sum T S x : form T S x = sum T (fun i => sum T (fun j => x i * S i j * x j)).
Proof.
  apply sum_equal.
  intros.
  symmetry.
  apply sum_scaled.
  intros; ring.
Qed.

Lemma form_linear T a b (U V S : matrix) x :
  (forall i j, In i T -> In j T -> S i j = a * U i j + b * V i j) ->
  form T S x = a * form T U x + b * form T V x.
Proof.
  intros E.
  rewrite !form_as_double_sum.
  apply sum_linear; intros.
  apply sum_linear; intros.
  rewrite E by auto; ring.
Qed.

Lemma form_of_transpose T S x : form T (fun i j => S j i) x = form T S x.
Proof.
  rewrite !form_as_double_sum, sum_swap.
  apply sum_equal; intros.
  apply sum_equal; intros.
  ring.
Qed.

Lemma form_of_rank_one T (l x : vector) :
  form T (fun i j => l i * l j) x = sum T (fun i => l i * x i) * sum T (fun i => l i * x i).
Proof.
  apply sum_scaled.
  intros.
  unfold times.
  rewrite (sum_scaled T (l k) (fun i => l i * x i)); intros; ring.
Qed.

Lemma positive_by_symmetric_part s T B :
  positive_form s T (fun i j => B i j + B j i) -> positive_form s T B.
Proof.
  intros H x.
  specialize (H x).
  rewrite (form_linear T 1 1 B (fun i j => B j i)), (form_of_transpose T B) in H by (intros; ring).
  destruct H as [? Z].
  split; [lra|].
  intros; apply Z; auto; lra.
Qed.

Lemma positive_by_congruence s T (S S' : matrix) (b : vector) :
  (forall i, In i T -> b i <> 0) ->
  (forall i j, In i T -> In j T -> S' i j = b i * S i j * b j) ->
  positive_form s T S' ->
  positive_form s T S.
Proof.
  intros NZ E H x.
  destruct (H (fun i => x i / b i)) as [H0 H1].
  replace (form T S x) with (form T S' (fun i => x i / b i)).
  { split; auto.
    intros St Z i I.
    replace (x i) with (x i / b i * b i) by (field; auto).
    rewrite H1; auto; ring. }
  rewrite !form_as_double_sum.
  apply sum_equal; intros.
  apply sum_equal; intros.
  rewrite E by auto.
  field; auto.
Qed.

(* Exact elimination *)

Lemma form_with_one_more k T S x :
  (forall j, In j T -> S j k = S k j) ->
  form (k :: T) S x = S k k * x k * x k + 2 * x k * times T S x k + form T S x.
Proof.
  intros Sy.
  unfold form, times; simpl.
  rewrite (sum_linear T (x k) 1 (fun j => S k j * x j) (fun i => x i * sum T (fun j => S i j * x j)) (fun i =>
    x i * (S i k * x k + _))).
  { ring. }
  intros; rewrite Sy by auto; ring.
Qed.

Lemma positive_by_elimination s k T S :
  ~ In k T ->
  (forall j, In j T -> S j k = S k j) ->
  0 < S k k ->
  positive_form s T (exchange S k k) ->
  positive_form s (k :: T) S.
Proof.
  intros NK Sy Pos H x.
  destruct (H x) as [H0 H1].
  (* Complete the square. *)
  assert (E : form (k :: T) S x = S k k * Rsqr (x k + times T S x k / S k k) + form T (exchange S k k) x).
  { rewrite form_with_one_more, (form_linear T 1 (- / S k k) S (fun i j => S k i * S k j) (exchange S k k)),
      form_of_rank_one; auto.
    { unfold Rsqr, times; field; lra. }
    intros i j I J.
    unfold exchange.
    by_cases; subst; try easy.
    rewrite Sy by auto.
    field; lra. }
  pose proof (Rle_0_sqr (x k + times T S x k / S k k)).
  split; [nra|].
  intros St Z.
  assert (X : forall i, In i T -> x i = 0) by (apply H1; auto; nra).
  intros i [<-|I]; auto.
  assert (Q : Rsqr (x k + times T S x k / S k k) = 0) by nra.
  apply Rsqr_0_uniq in Q.
  unfold times in Q.
  rewrite sum_zero in Q.
  { lra. }
  intros j J.
  rewrite X; auto; ring.
Qed.

Lemma positive_with_zero_row k T S :
  (forall j, In j T -> S j k = S k j) ->
  (forall j, In j (k :: T) -> S k j = 0) ->
  positive_form false T S ->
  positive_form false (k :: T) S.
Proof.
  intros Sy Z H x.
  split; [|easy].
  rewrite form_with_one_more by auto.
  unfold times.
  rewrite Z, sum_zero; simpl; auto.
  { destruct (H x); lra. }
  intros; rewrite Z; simpl; auto; ring.
Qed.

(* A rounded Cholesky factor *)

(* L may come from anywhere. If the rest D = ESE - LL' is strictly dominant, then S is definite. *)
Lemma positive_by_rounded_factor s T K (S L : matrix) (e : vector) :
  NoDup T ->
  (forall i, In i T -> 0 < e i) ->
  let D := fun i j => e i * e j * S i j - sum K (fun k => L i k * L j k) in (forall i j, S i j = S j i) ->
  (forall i, In i T -> sum T (fun j => Rabs (D i j)) < 2 * D i i) ->
  positive_form s T S.
Proof.
  intros NT Pe D Sy Dom x.
  set (z := fun i => x i / e i).
  assert (SyD : forall i j, D i j = D j i)
    by (intros; unfold D; rewrite Sy; f_equal; [ring|apply sum_equal; intros; ring]).
  assert (E : form T S x = 1 * form T D z + 1 * form T (fun i j => sum K (fun k => L i k * L j k)) z).
  { rewrite !form_as_double_sum.
    apply sum_linear; intros i I.
    apply sum_linear; intros j J.
    unfold D, z.
    field.
    split; apply Rgt_not_eq, Pe; auto. }
  (* The form of LL' is a sum of squares. *)
  assert (P1 : 0 <= form T (fun i j => sum K (fun k => L i k * L j k)) z).
  { clear.
    induction K as [|k K IH]; simpl.
    - rewrite (form_linear T 0 0 L L); intros; lra.
    - rewrite (form_linear T 1 1 (fun i j => L i k * L j k) (fun i j => sum K (fun k => L i k * L j k)))
        by (intros; ring).
      rewrite (form_of_rank_one T (fun i => L i k)).
      nra. }
  (* The form of D is at least the sum of each slack times z_i^2, since 2|z_i z_j| <= z_i^2 + z_j^2. *)
  set (g := fun i => (2 * D i i - sum T (fun j => Rabs (D i j))) * (z i * z i)).
  assert (P2 : sum T g <= form T D z).
  { set (a := fun i j => Rabs (D i j) * (z i * z i)).
    set (dg := fun i j : nat => if (j =? i)%nat then 2 * D i i * (z i * z i) else 0).
    replace (sum T g) with (1 * sum T (fun i => sum T (fun j => dg i j - a i j / 2)) + - / 2 * sum T (fun i =>
      sum T (fun j => a j i))).
    { rewrite <- (sum_linear T _ _ _ _ (fun i => sum T (fun j => dg i j - a i j / 2 - a j i / 2)))
        by (intros; apply sum_linear; intros; field).
      rewrite form_as_double_sum.
      apply sum_monotone; intros i I.
      apply sum_monotone; intros j J.
      unfold dg, a.
      rewrite (SyD j i).
      pose proof (Rle_0_sqr (z i + z j)).
      pose proof (Rle_0_sqr (z i - z j)).
      unfold Rsqr in *.
      by_cases; subst; unfold Rabs; destruct Rcase_abs; nra. }
    rewrite (sum_swap T T (fun i j => a j i)).
    symmetry.
    apply sum_linear.
    intros i I.
    rewrite (sum_linear T 1 (- / 2) (dg i) (a i) (fun j => dg i j - a i j / 2)) by (intros; field).
    rewrite (sum_single i T (dg i)) by (auto; intros; unfold dg; now by_cases).
    change (fun j => a i j) with (a i).
    rewrite (sum_scaled T (z i * z i) (fun j => Rabs (D i j)) (a i)) by (intros; unfold a; ring).
    unfold g, dg.
    rewrite Nat.eqb_refl.
    field. }
  assert (Pg : forall i, In i T -> 0 <= g i) by (intros i I; specialize (Dom i I); unfold g; apply Rmult_le_pos; nra).
  pose proof (sum_nonnegative T g Pg).
  split; [lra|].
  intros _ Z i I.
  pose proof (term_below_sum T g i Pg I) as Le.
  assert (Zi : z i = 0).
  { apply NNPP; intros C.
    pose proof (square_positive _ C).
    specialize (Dom i I).
    assert (0 < g i) by (unfold g; apply Rmult_lt_0_compat; lra).
    lra. }
  specialize (Pe i I).
  replace (x i) with (z i * e i) by (unfold z; field; lra).
  rewrite Zi; ring.
Qed.
