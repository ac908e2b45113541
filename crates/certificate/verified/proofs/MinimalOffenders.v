(* Minimal offenders: sets T that have a witness, while no smaller set has.

   Every argument moves from the witness x in some direction, until an entry reaches zero. The new vector still has
   no positive product. But it lives on a smaller set, so all its products are zero. *)

From Suffmat Require Export Pivots.

(* A vector with a zero entry is no witness. *)
Definition no_smaller_witness T M :=
  forall x y k, maps T M x y -> opposed T x y -> In k T -> x k = 0 -> forall i, In i T -> x i * y i = 0.

Definition minimal T M :=
  NoDup T /\ no_smaller_witness T M /\
  exists x y, maps T M x y /\ opposed T x y /\ (forall k, In k T -> x k <> 0) /\ exists k, In k T /\ x k * y k <> 0.

Section Minimal.

(* Signs are measured against x: where the mathematics makes x positive, we multiply by it. *)
Variables (T : list nat) (M : matrix) (x y : vector).
Hypotheses (NT : NoDup T) (Sub : no_smaller_witness T M).
Hypotheses (G : maps T M x y) (N : opposed T x y) (Full : forall k, In k T -> x k <> 0).

(* From a, with the image b, go along g, with the image h, until an entry is zero. There all products vanish. *)
Lemma ratio_test a b g h :
  maps T M a b ->
  maps T M g h ->
  (forall k, In k T -> 0 <= x k * a k /\ x k * b k <= 0 /\ x k * h k <= 0) ->
  (exists k, In k T /\ x k * g k < 0) ->
  exists t, 0 <= t /\
  (exists k, In k T /\ a k + t * g k = 0) /\
  forall j, In j T -> (a j + t * g j) * (b j + t * h j) = 0.
Proof.
  intros Ga Gg S E.
  set (r := fun k => x k * a k / - (x k * g k)).
  (* Entry k is the first to reach zero, after the step r k. *)
  destruct (least_exists T _ r E) as (k & K & Q & L).
  assert (R : forall j, x j * g j < 0 -> r j * - (x j * g j) = x j * a j) by (intros; unfold r; field; split; nra).
  assert (P : 0 <= r k) by (pose proof (R k Q); destruct (S k K); nra).
  assert (Z : a k + r k * g k = 0) by (unfold r; field; split; nra).
  exists (r k).
  repeat split; eauto.
  (* The vector there has a zero entry and no positive product. *)
  apply (Sub (fun j => a j + r k * g j) (fun j => b j + r k * h j) k); auto.
  { eapply maps_equal.
    - apply (maps_linear _ _ _ _ _ _ 1 (r k) Ga Gg).
    - simpl; intros; split; ring. }
  intros j J.
  destruct (S j J) as (S1 & S2 & S3).
  apply (opposite_signs (x j)); auto; [|nra].
  destruct (Rlt_dec (x j * g j) 0) as [Q'|]; [|nra].
  specialize (L j J Q').
  specialize (R j Q').
  nra.
Qed.

(* If that point would have an image with no zero, then no entry is ever reached: g has the signs of x. *)
Lemma stays_in_orthant a b g h :
  maps T M a b ->
  maps T M g h ->
  (forall k, In k T -> 0 <= x k * a k /\ x k * b k <= 0 /\ x k * h k <= 0) ->
  (forall t k j, 0 <= t -> In k T -> In j T -> a k + t * g k = 0 -> x j * (b j + t * h j) < 0) ->
  forall k, In k T -> 0 <= x k * g k.
Proof.
  intros Ga Gg S H k K.
  apply Rnot_lt_le; intros L.
  destruct (ratio_test a b g h) as (t & P & (m & I & Z) & A); eauto.
  (* The products vanish and the image does not, so the point is zero. But then so is its image. *)
  assert (1 * b k + t * h k = 0).
  { apply (maps_zero T M _ _ k (maps_linear _ _ _ _ _ _ 1 t Ga Gg)); auto.
    intros j J.
    specialize (H t m j P I J Z).
    destruct (Rmult_integral _ _ (A j J)) as [|E]; [lra|].
    rewrite E in H; lra. }
  specialize (H t m k P I K Z).
  replace (b k + t * h k) with 0 in H; lra.
Qed.

(* Step 1 of the lemma: wherever the witness has a negative product, it is one multiple of any null vector. *)
Lemma null_vector_follows_witness z :
  maps T M z (fun _ => 0) ->
  (exists k, In k T /\ z k <> 0) ->
  exists t, forall j, In j T -> x j * y j <> 0 -> x j = t * z j.
Proof.
  intros Gz (k & K & Z).
  set (s := - (x k * z k)).
  destruct (ratio_test x y (fun j => s * z j + 0 * z j) (fun _ => s * 0 + 0 * 0)) as (t & _ & _ & A); auto.
  - apply (maps_linear _ _ _ _ _ _ s 0 Gz Gz).
  - intros j J.
    specialize (N j J).
    repeat split; nra.
  - exists k.
    split; auto.
    pose proof (square_positive (x k * z k) ltac:(auto)).
    unfold s; lra.
  - exists (- t * s).
    intros j J Q.
    destruct (Rmult_integral _ _ (A j J)); [lra|].
    destruct Q.
    replace (y j) with 0; lra.
Qed.

(* This takes the place of facts 2 and 3. After any pivot, the free block is singular, or some vector has only
   negative products under it. *)
Lemma free_block_is_not_P P B :
  is_pivot T M P B ->
  (exists k, In k T /\ ~ In k P) ->
  exists u v, maps T B u v /\
  opposed T u v /\
  (forall k, In k T -> In k P -> u k = 0) /\
  (exists k, In k T /\ u k <> 0) /\
  ((forall k, In k T -> ~ In k P -> v k = 0) \/ (forall k, In k T -> ~ In k P -> u k * v k < 0)).
Proof.
  intros H (j & J & JP).
  assert (NZ : forall u v k, maps T B u v -> In k T -> v k <> 0 -> exists k, In k T /\ u k <> 0).
  { intros u v k Gu K V.
    apply NNPP; intros C.
    apply V, (maps_zero T B u v); auto.
    intros; apply NNPP; eauto. }
  destruct (singular_or_solvable T NT T M (le_n _)) as [(z & Z & k & K & Zk)|S].
  { (* M is singular, and its null vector gives one of the free block. *)
    assert (Gz : maps T M z (fun _ => 0)) by (intros i I; now rewrite Z).
    apply H in Gz.
    eexists _, _.
    split; [exact Gz|].
    repeat split.
    - apply pivots_keep_opposed.
      intros i _; lra.
    - unfold traded; intros; now by_cases.
    - destruct (member_spec k P).
      + apply (NZ _ _ k Gz K).
        unfold traded; now by_cases.
      + exists k.
        unfold traded; now by_cases.
    - left.
      unfold traded; intros; now by_cases. }
  (* M is regular. Solve Mh = -x, and then Mg = b, where b is -x on the free indices and zero on P. *)
  destruct (S (fun k => - x k)) as [h Hh].
  set (b := traded P (fun k => - x k) (fun _ => 0)).
  destruct (S b) as [g Hg].
  assert (Gh : maps T M h (fun k => - x k)) by (intros i I; now rewrite Hh).
  assert (Gg : maps T M g b) by (intros i I; now rewrite Hg).
  assert (Sb : forall k, x k * b k <= 0) by (intros; unfold b, traded; by_cases; nra).
  (* Both h and g have the signs of x. *)
  assert (Ph : forall k, In k T -> 0 <= x k * h k).
  { apply (stays_in_orthant x y h _ G Gh).
    { intros k K.
      specialize (N k K).
      repeat split; nra. }
    intros t k i Pt K I Z.
    assert (0 < t) by (destruct Pt as [| <-]; auto; destruct (Full k K); lra).
    pose proof (square_positive _ (Full i I)).
    specialize (N i I).
    nra. }
  assert (Pg : forall k, In k T -> 0 <= x k * g k).
  { apply (stays_in_orthant h _ g b Gh Gg).
    { intros k K.
      repeat split; auto; nra. }
    intros t k i Pt K I Z.
    pose proof (square_positive _ (Full i I)).
    specialize (Sb i).
    nra. }
  assert (Ng : opposed T g b) by (intros k K; apply (opposite_signs (x k)); auto).
  assert (Bn : forall k, In k T -> ~ In k P -> b k <> 0)
    by (intros k K ?; specialize (Full k K); unfold b, traded; by_cases; [easy|lra]).
  (* After the pivot, g is the vector that we seek. *)
  pose proof (proj1 (H _ _) Gg) as Gu.
  destruct (NZ _ _ j Gu J) as (m & I & U).
  { unfold traded; by_cases; auto; easy. }
  eexists _, _.
  split; [exact Gu|].
  repeat split; eauto using pivots_keep_opposed.
  { unfold b, traded; intros; now by_cases. }
  (* A zero product at a free index would make all of them zero, by minimality. *)
  right.
  intros k K KP.
  rewrite pivots_keep_the_products.
  destruct (Ng k K) as [|E]; auto.
  exfalso.
  destruct (Rmult_integral _ _ E) as [E'|]; [|now apply (Bn k)].
  destruct (Rmult_integral _ _ (Sub g b k Gg Ng K E' m I)) as [Z|Z]; revert U; unfold traded; by_cases; auto.
  - unfold b, traded; now by_cases.
  - now destruct (Bn m).
Qed.

End Minimal.
