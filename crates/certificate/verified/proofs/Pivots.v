(* Fact 1 of the mathematics: pivots keep the products.

   A pivot of M on P states the same equations as y = Mx, with x and y traded on P. *)

From Suffmat Require Export Classes.

(* Solves row r for the variable of column c. With r = c, it is the pivot on that index. *)
Definition exchange (B : matrix) r c : matrix := fun i j =>
  if (i =? r)%nat
  then (if (j =? c)%nat then / B r c else - B r j / B r c)
  else (if (j =? c)%nat then B i c / B r c else B i j - B i c * B r j / B r c).

Lemma exchange_keeps_equations T B r c u v :
  NoDup T ->
  In r T ->
  In c T ->
  B r c <> 0 ->
  maps T B u v <-> maps T (exchange B r c) (update u c (v r)) (update v r (u c)).
Proof.
  intros N Ir Ic P.
  set (S := times (without c T) B u).
  (* Both products are written with S, the part that does not involve column c. *)
  assert (G : forall i, times T B u i = B i c * u c + S i) by (intros; unfold times; now rewrite (sum_without c)).
  assert (E : forall i, times T (exchange B r c) (update u c (v r)) i =
    if (i =? r)%nat then (v r - S r) / B r c else B i c * ((v r - S r) / B r c) + S i).
  { intros i.
    unfold times.
    rewrite (sum_without c) by auto.
    unfold exchange, update.
    rewrite Nat.eqb_refl.
    destruct (i =? r)%nat.
    - rewrite (sum_scaled _ (- / B r c) (fun j => B r j * u j)).
      { unfold S, times; now field. }
      intros k; rewrite in_without; by_cases; intros; [tauto|now field].
    - rewrite (sum_linear _ 1 (- B i c / B r c) (fun j => B i j * u j) (fun j => B r j * u j)).
      { unfold S, times; now field. }
      intros k; rewrite in_without; by_cases; intros; [tauto|now field]. }
  split; intros H i I; pose proof (H r Ir) as Hr; specialize (H i I); rewrite ?E, ?G in *;
    unfold update in Hr, H |- *; rewrite ?Nat.eqb_refl in Hr; clear E G; by_cases; subst; rewrite ?H, ?Hr; now field.
Qed.

Definition swapped (i j k : nat) := if (k =? i)%nat then j else if (k =? j)%nat then i else k.

(* The pivot on i and j where b_ii = 0: two exchanges, after which the indices go back to their places. *)
Definition pair_pivot B i j : matrix := fun a b => exchange (exchange B i j) j i (swapped i j a) (swapped i j b).

Lemma swapped_stays_inside T i j k : In i T -> In j T -> In k T -> In (swapped i j k) T.
Proof. unfold swapped; now by_cases. Qed.

Lemma swapped_twice i j k : swapped i j (swapped i j k) = k.
Proof. unfold swapped; by_cases; congruence. Qed.

Lemma swapping_keeps_equations T (B : matrix) i j u v :
  NoDup T ->
  In i T ->
  In j T ->
  j <> i ->
  maps T B u v <-> maps T (fun a b => B (swapped i j a) (swapped i j b)) (fun k => u (swapped i j k)) (fun k =>
    v (swapped i j k)).
Proof.
  intros N I J D.
  assert (E : forall f, sum T (fun k => f (swapped i j k)) = sum T f).
  { intros.
    rewrite !(sum_without_two i j T) by auto.
    f_equal.
    { unfold swapped; by_cases; try congruence; ring. }
    apply sum_equal.
    intros k.
    rewrite !in_without.
    unfold swapped; by_cases; tauto. }
  split; intros G k K; specialize (G _ (swapped_stays_inside T i j k I J K)); unfold times in *.
  - now rewrite G, <- E.
  - rewrite swapped_twice in G.
    now rewrite G, <- (E (fun b => B k b * u b)).
Qed.

(* y on P, and x elsewhere. *)
Definition traded P (x y : vector) : vector := fun k => if member k P then y k else x k.

(* B is the pivot of M on P. *)
Definition is_pivot T M P B := forall x y, maps T M x y <-> maps T B (traded P x y) (traded P y x).

Lemma pivots_keep_the_products P x y k : traded P x y k * traded P y x k = x k * y k.
Proof. unfold traded; by_cases; ring. Qed.

Lemma pivots_keep_opposed T P x y : opposed T x y -> opposed T (traded P x y) (traded P y x).
Proof.
  intros N k K.
  rewrite pivots_keep_the_products; auto.
Qed.

Lemma pivot_on_nothing T M : is_pivot T M [] M.
Proof. now intros x y. Qed.

Lemma undo_pivot T M P B u v :
  is_pivot T M P B -> maps T B u v -> maps T M (traded P u v) (traded P v u).
Proof.
  intros H G.
  apply H.
  eapply maps_equal; eauto.
  unfold traded; intros; now by_cases.
Qed.

Lemma pivot_on_one_more T M P B i :
  NoDup T ->
  In i T ->
  ~ In i P ->
  B i i <> 0 ->
  is_pivot T M P B ->
  is_pivot T M (i :: P) (exchange B i i).
Proof.
  intros N I NP Z H x y.
  rewrite (H x y), (exchange_keeps_equations T B i i) by auto.
  apply maps_iff.
  intros k.
  unfold update, traded.
  by_cases; subst; simpl in *; intuition congruence.
Qed.

Lemma pivot_on_two_more T M P B i j :
  NoDup T ->
  In i T ->
  In j T ->
  ~ In i P ->
  ~ In j P ->
  B i i = 0 ->
  B i j * B j i < 0 ->
  is_pivot T M P B ->
  is_pivot T M (i :: j :: P) (pair_pivot B i j).
Proof.
  intros N I J NI NJ Z S H x y.
  assert (D : j <> i) by (intros ->; nra).
  assert (B i j <> 0) by nra.
  assert (exchange B i j j i <> 0) by (unfold exchange; by_cases; try congruence; rewrite Z; nra).
  rewrite (H x y), (exchange_keeps_equations T B i j), (exchange_keeps_equations T _ j i),
    (swapping_keeps_equations T _ i j) by auto.
  apply maps_iff.
  intros k.
  unfold update, traded, swapped.
  by_cases; subst; simpl in *; intuition congruence.
Qed.
