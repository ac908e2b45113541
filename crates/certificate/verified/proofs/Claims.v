(* The whole checker, and the theorem that it is sound in the sense of Statement.v. *)

Require Import QArith Qreals.
From Suffmat Require Export StepsAreSound.
Close Scope Q_scope.
Open Scope Z_scope.

Inductive argument :=
| OneSide (proof : column_proof)
| BothSides (for_columns for_rows : column_proof)
| PositiveMinors (proof : P_proof)
| ColumnWitness (x : nat -> Z)
| RowWitness (x : nat -> Z)
| SmallMinor (indices : list nat).

(* The multiple makes every entry of the matrix an integer. *)
Record evidence := { multiple : Z; reason : argument }.

Definition is_witness I (N : integers) (x : nat -> Z) :=
  let x := row_table I x in
  let at_index i := x i * integer_sum I (fun j => N i j * x j) in
  all I (fun i => at_index i <=? 0) && existsb (fun i => at_index i <? 0) I.

(* Pivoting on the indices in turn meets a pivot that is not positive. *)
Fixpoint meets_small_pivot indices (N : integers) d :=
  match indices with
  | [] => false
  | k :: rest => (N k k <=? 0) || after_exchange rest N d k k (meets_small_pivot rest)
  end.

Definition accepts_integers I (N : integers) claimed answer given :=
  let transpose i j := N j i in
  match claimed, answer, given with
  | Sufficient, Yes, BothSides for_columns for_rows =>
      check_column for_columns I N 1 && check_column for_rows I transpose 1
  | Column, Yes, OneSide proof => check_column proof I N 1
  | Row, Yes, OneSide proof => check_column proof I transpose 1
  | P, Yes, PositiveMinors proof => check_P proof I N 1
  | (Sufficient | Column), No, ColumnWitness x => is_witness I N x
  | (Sufficient | Row), No, RowWitness x => is_witness I transpose x
  | P, No, SmallMinor indices => all indices (fun i => member i I) && meets_small_pivot indices N 1
  | _, _, _ => false
  end.

Definition accepts n (M : nat -> nat -> Q) claimed answer given :=
  (0 <? multiple given) &&
  match divide (seq 0 n) (fun i j => multiple given * Qnum (M i j)) (fun i j => Zpos (Qden (M i j))) with
  | Some N => accepts_integers (seq 0 n) N claimed answer (reason given)
  | None => false
  end.

Open Scope R_scope.

(* The definitions of the statement are those of the proofs *)

Lemma sum_below_is_sum n : forall f, sum_below n f = sum (seq 0 n) f.
Proof.
  intros f.
  induction n as [|n IH]; auto.
  rewrite seq_S.
  simpl.
  rewrite IH.
  generalize (seq 0 n).
  intros T.
  induction T; simpl; lra.
Qed.

Lemma column_sufficient_as_stated n M : is_column_sufficient n M <-> column_sufficient (seq 0 n) M.
Proof.
  assert (Inside : forall i, In i (seq 0 n) <-> (i < n)%nat) by (intros; rewrite in_seq; lia).
  assert (Product : forall x i, product n M x i = x i * times (seq 0 n) M x i)
    by (intros; unfold product; now rewrite sum_below_is_sum).
  split.
  - intros H x y G N i Ii.
    rewrite G, <- Product by auto.
    apply H; [|now apply Inside].
    intros k K%Inside.
    rewrite Product, <- G; auto.
  - intros H x N i Ii%Inside.
    rewrite Product.
    apply (H x _ (maps_to_image _ _ x)); auto.
    intros k K%Inside.
    rewrite <- Product; auto.
Qed.

Lemma P_as_stated n M : is_P n M <-> P_matrix (seq 0 n) M.
Proof.
  split.
  - apply positive_minors_make_P_matrix.
  - apply P_matrix_has_positive_minors.
Qed.

(* Witnesses *)

Lemma witness_is_sound I N x :
  is_witness I N x = true -> ~ column_sufficient I (fun i j => IZR (N i j)).
Proof.
  intros H Sufficient.
  unfold is_witness, row_table in H.
  apply andb_prop in H as [Opposed (i & Ii & Negative%Z.ltb_lt%IZR_lt)%existsb_exists].
  unpack_tests.
  set (u := fun k => IZR (x k)).
  assert (Cast : forall k, IZR (x k * integer_sum I (fun j => N k j * x j)%Z) =
    u k * times I (fun i j => IZR (N i j)) u k).
  { intros k.
    rewrite mult_IZR, cast_sum.
    f_equal.
    apply sum_equal.
    intros.
    apply mult_IZR. }
  rewrite Cast, (Sufficient u _ (maps_to_image _ _ u)) in Negative; auto.
  { lra. }
  intros k K.
  rewrite <- Cast.
  apply IZR_le, Z.leb_le.
  auto.
Qed.

Lemma small_pivot_is_sound I indices :
  forall N d B, NoDup I ->
  incl indices I ->
  represents indices N d B ->
  meets_small_pivot indices N d = true ->
  ~ P_matrix I B.
Proof.
  induction indices as [|k rest IH]; intros N d B NI Inc R H IsP.
  - easy.
  - assert (K : In k I) by (apply Inc; now left).
    cbn [meets_small_pivot] in H.
    apply orb_prop in H as [Small%Z.leb_le%IZR_le|Pivot].
    { pose proof (P_has_positive_diagonal I B k NI K IsP).
      destruct R as [Positive Entries].
      rewrite Entries in Small by now left.
      nra. }
    destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R Pivot) as (_ & N' & d' & R' & Rest); simpl;
      auto using incl_tl, incl_refl.
    apply (IH N' d' (exchange B k k)); auto using pivot_is_P.
    intros i Ii.
    apply Inc.
    now right.
Qed.

(* The theorem *)

Lemma sound_on_integers n N claimed answer given :
  accepts_integers (seq 0 n) N claimed answer given = true ->
  let holds := has claimed n (fun i j => IZR (N i j)) in if answer then holds else ~ holds.
Proof.
  intros H.
  pose proof (seq_NoDup n 0) as NI.
  pose proof (fun proof N => check_column_is_sound proof _ N _ _ NI (represents_itself _ N)) as ColumnSound.
  destruct claimed, answer, given; try discriminate H; cbn [accepts_integers has] in *; unfold is_row_sufficient;
    rewrite ?column_sufficient_as_stated, ?P_as_stated.
  - apply andb_prop in H as [Columns Rows].
    split; [exact (ColumnSound _ _ Columns)|exact (ColumnSound _ _ Rows)].
  - intros [Columns _].
    exact (witness_is_sound _ _ _ H Columns).
  - intros [_ Rows].
    exact (witness_is_sound _ _ _ H Rows).
  - exact (ColumnSound _ _ H).
  - exact (witness_is_sound _ _ _ H).
  - exact (ColumnSound _ _ H).
  - exact (witness_is_sound _ _ _ H).
  - exact (check_P_is_sound _ _ _ _ _ NI (represents_itself _ N) H).
  - apply andb_prop in H as [Inside Small].
    unpack_tests.
    apply (small_pivot_is_sound _ indices N 1%Z); auto using represents_itself.
    intros i Ii.
    specialize (Inside i Ii).
    now unpack_tests.
Qed.

Lemma positive_multiple_keeps claimed n (M N : matrix) c :
  0 < c ->
  (forall i j, In i (seq 0 n) -> In j (seq 0 n) -> N i j = c * M i j) ->
  has claimed n N ->
  has claimed n M.
Proof.
  intros Positive Entries.
  assert (column_sufficient (seq 0 n) N -> column_sufficient (seq 0 n) M)
    by (apply (column_sufficient_by_weights _ _ _ (fun _ => c)); auto).
  assert (column_sufficient (seq 0 n) (fun i j => N j i) -> column_sufficient (seq 0 n) (fun i j => M j i))
    by (apply (column_sufficient_by_weights _ _ _ (fun _ => c)); auto).
  assert (P_matrix (seq 0 n) N -> P_matrix (seq 0 n) M) by (apply (P_by_weights _ _ _ (fun _ => c)); auto).
  destruct claimed; cbn [has]; unfold is_row_sufficient; rewrite ?column_sufficient_as_stated, ?P_as_stated; tauto.
Qed.

Lemma accepted_integers n M claimed answer given :
  accepts n M claimed answer given = true ->
  exists N, accepts_integers (seq 0 n) N claimed answer (reason given) = true /\
  (has claimed n (fun i j => IZR (N i j)) <-> has claimed n (fun i j => Q2R (M i j))).
Proof.
  unfold accepts.
  intros [Positive%cast_positive H]%andb_prop.
  destruct divide as [N|] eqn:Division; [|easy].
  exists N.
  split; auto.
  assert (Entries : forall i j, In i (seq 0 n) -> In j (seq 0 n) -> IZR (N i j) = IZR (multiple given) * Q2R (M i j)).
  { intros i j Ii Ij.
    pose proof (divide_is_exact _ _ _ _ Division i j Ii Ij) as Exact.
    cbv beta in Exact.
    unfold Q2R.
    rewrite <- Rmult_assoc, <- mult_IZR, Exact.
    field.
    now apply not_0_IZR. }
  split.
  { now apply (positive_multiple_keeps _ _ _ _ (IZR (multiple given))). }
  apply (positive_multiple_keeps _ _ _ _ (/ IZR (multiple given))).
  { now apply Rinv_0_lt_compat. }
  intros.
  rewrite Entries by auto.
  field.
  lra.
Qed.

Theorem the_checker_is_sound : sound accepts.
Proof.
  intros n M claimed given.
  split; intros (N & H%sound_on_integers & Same)%accepted_integers; simpl in H; tauto.
Qed.
