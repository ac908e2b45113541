(* The reductions: a pivot, a duplicate and a cut. *)

From Suffmat Require Export PMatrices.

Theorem reduction_by_pivot T M P B :
  is_pivot T M P B -> column_sufficient T B -> column_sufficient T M.
Proof.
  intros Tab H x y G N i I.
  rewrite <- (pivots_keep_the_products P).
  apply H; auto using pivots_keep_opposed.
  now apply Tab.
Qed.

(* Row i is a times row j, and column i is b times column j. *)
Theorem reduction_by_duplicate T M i j a b :
  NoDup T ->
  In i T ->
  In j T ->
  j <> i ->
  0 < a * b ->
  (forall k, In k T -> M i k = a * M j k /\ M k i = b * M k j) ->
  column_sufficient (without i T) M ->
  column_sufficient T M.
Proof.
  intros NT I J D AB E H x y G N.
  assert (J' : In j (without i T)) by now apply in_without.
  assert (Y : y i = a * y j) by (rewrite !G by auto; apply sum_scaled; intros k K; rewrite (proj1 (E k K)); ring).
  assert (A : 0 < a * a) by (apply square_positive; nra).
  pose proof (N i I) as Ni.
  pose proof (N j J) as Nj.
  assert (X : (a * a) * (b * x i * y j) = (a * b) * (x i * y i)) by (rewrite Y; ring).
  assert (L : b * x i * y j <= 0) by (apply (Rmult_le_reg_l (a * a)); auto; rewrite X; nra).
  (* Drop x_i, and add b x_i to x_j. The image stays, and no product becomes positive. *)
  assert (Z : forall k, In k (without i T) -> update x j (x j + b * x i) k * y k = 0).
  { apply H; intros k K; apply in_without in K as [K _].
    - rewrite G by auto.
      unfold times.
      rewrite (sum_without_two i j T), (sum_without j (without i T)) by auto.
      f_equal.
      + unfold update.
        rewrite Nat.eqb_refl, (proj2 (E k K)).
        ring.
      + apply sum_equal.
        intros l; rewrite in_without.
        unfold update; by_cases; tauto.
    - unfold update; by_cases; auto.
      subst; lra. }
  pose proof (Z j J') as Zj.
  unfold update in Z, Zj.
  rewrite Nat.eqb_refl in Zj.
  intros k K.
  destruct (Nat.eq_dec k i) as [->|].
  - replace (b * x i * y j) with 0 in X by lra.
    apply (Rmult_eq_reg_l (a * b)); lra.
  - specialize (Z k ltac:(now apply in_without)).
    by_cases; subst; lra.
Qed.

Section Cut.

(* Only m_ij and m_ji join the indices in A to the others. If both are zero, the blocks are independent. *)
Variables (T A : list nat) (M : matrix) (i j : nat).
Hypotheses (NT : NoDup T) (I : In i (inside T A)) (J : In j (outside T A)).
Hypothesis Opposite : M i j * M j i < 0 \/ (M i j = 0 /\ M j i = 0).
Hypothesis Apart :
  forall r c, In r (inside T A) -> In c (outside T A) -> (r = i /\ c = j) \/ (M r c = 0 /\ M c r = 0).

(* On U, the products are zero, both under M and under the block of U alone. *)
Definition products_vanish U (x y : vector) := forall k, In k U -> x k * y k = 0 /\ x k * times U M x k = 0.

(* The entry at (r, c) adds a term to product r. If that is not negative, it is zero, and so is all of that side. *)
Lemma one_side_of_cut x y U V r c :
  maps T M x y ->
  opposed T x y ->
  NoDup V ->
  column_sufficient U M ->
  In r U ->
  In c V ->
  incl U T ->
  (forall k, times T M x k = times U M x k + times V M x k) ->
  (forall p q, In p U -> In q V -> (p = r /\ q = c) \/ M p q = 0) ->
  0 <= M r c * (x r * x c) ->
  M r c * (x r * x c) = 0 /\ products_vanish U x y.
Proof.
  intros G N NV H Ir Ic Inc Parts Zero Sign.
  assert (E : forall k, In k U -> x k * y k = x k * times U M x k + if (k =? r)%nat then M r c * (x r * x c) else 0).
  { intros k K.
    rewrite G, Parts by auto.
    unfold times at 2.
    destruct (Nat.eqb_spec k r) as [->|]; [rewrite (sum_single c V)|rewrite (sum_zero V)]; auto; try ring.
    - intros q Iq ?.
      destruct (Zero r q Ir Iq) as [| ->]; [tauto|ring].
    - intros q Iq.
      destruct (Zero k q K Iq) as [| ->]; [tauto|ring]. }
  assert (Own : forall k, In k U -> x k * times U M x k = 0).
  { apply H.
    { apply maps_to_image. }
    intros k K.
    specialize (E k K).
    specialize (N k (Inc k K)).
    destruct (k =? r)%nat; lra. }
  assert (M r c * (x r * x c) = 0).
  { specialize (E r Ir).
    rewrite Nat.eqb_refl, Own in E by auto.
    specialize (N r (Inc r Ir)).
    lra. }
  split; auto.
  intros k K.
  rewrite E, Own by auto.
  destruct (k =? r)%nat; lra.
Qed.

Lemma both_sides_of_cut x y :
  column_sufficient (inside T A) M ->
  column_sufficient (outside T A) M ->
  maps T M x y ->
  opposed T x y ->
  products_vanish (inside T A) x y /\ products_vanish (outside T A) x y.
Proof.
  intros First Second G N.
  assert (Parts : forall k, times T M x k = times (inside T A) M x k + times (outside T A) M x k).
  { intros.
    unfold times, inside, outside.
    rewrite !sum_filter.
    clear.
    induction T as [|t rest IH]; simpl; [ring|].
    rewrite IH.
    by_cases; simpl; ring. }
  assert (S1 : 0 <= M i j * (x i * x j) -> M i j * (x i * x j) = 0 /\ products_vanish (inside T A) x y).
  { apply (one_side_of_cut x y _ (outside T A)); auto.
    - intros k; rewrite in_inside; tauto.
    - intros r c Ir Ic; specialize (Apart r c Ir Ic); tauto. }
  assert (S2 : 0 <= M j i * (x j * x i) -> M j i * (x j * x i) = 0 /\ products_vanish (outside T A) x y).
  { apply (one_side_of_cut x y _ (inside T A)); auto.
    - intros k; rewrite in_outside; tauto.
    - intros; rewrite Parts; ring.
    - intros r c Ir Ic; specialize (Apart c r Ic Ir); tauto. }
  rewrite (Rmult_comm (x j)) in S2.
  set (s := x i * x j) in *.
  (* The two terms have opposite signs, so one of them is not negative. Then both are zero. *)
  assert (M i j * s = 0 /\ M j i * s = 0) as [].
  { destruct Opposite as [O|[-> ->]]; [|lra].
    enough (s = 0) as -> by lra.
    assert (0 <= M i j * s \/ 0 <= M j i * s) as [L|L].
    { clear - O.
      destruct (Rle_dec 0 (M i j)), (Rle_dec 0 s), (Rle_dec 0 (M j i)); try (left; nra); right; nra. }
    { destruct (S1 L).
      apply (Rmult_eq_reg_l (M i j)); nra. }
    destruct (S2 L).
    apply (Rmult_eq_reg_l (M j i)); nra. }
  split; [apply S1|apply S2]; lra.
Qed.

Theorem reduction_by_cut :
  column_sufficient (inside T A) M -> column_sufficient (outside T A) M -> column_sufficient T M.
Proof.
  intros First Second x y G N k K.
  destruct (both_sides_of_cut x y) as [Inside Outside]; auto.
  destruct (member_spec k A); [apply Inside, in_inside|apply Outside, in_outside]; auto.
Qed.

Theorem P_by_cut : P_matrix (inside T A) M -> P_matrix (outside T A) M -> P_matrix T M.
Proof.
  intros First Second x y G N k K.
  destruct (both_sides_of_cut x y) as [Inside Outside]; auto using P_is_column_sufficient.
  destruct (member_spec k A).
  - apply (First x _ (maps_to_image _ _ _)); [|now apply in_inside].
    intros l L.
    right.
    now apply Inside.
  - apply (Second x _ (maps_to_image _ _ _)); [|now apply in_outside].
    intros l L.
    right.
    now apply Outside.
Qed.

End Cut.
