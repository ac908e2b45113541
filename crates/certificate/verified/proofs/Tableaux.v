(* Matrices of integers, and pivots on them without fractions.

   The pair N, d stands for the matrix N / d. From here on, each function is a program that is extracted, and is
   followed by the proof of what its answer "true" implies. *)

From Suffmat Require Export Pivots.
Open Scope Z_scope.

Definition integers := nat -> nat -> Z.

(* To Coq these do nothing. Extraction makes each compute an array, so that f is called once for each entry. *)
Definition table {A} (I : list nat) (f : nat -> nat -> A) := f.
Definition row_table {A} (I : list nat) (f : nat -> A) := f.

Definition is_empty (I : list nat) := match I with [] => true | _ => false end.
Definition all (I : list nat) test := forallb test I.
Definition all_pairs (I J : list nat) test := all I (fun i => all J (test i)).
Definition integer_sum (I : list nat) (f : nat -> Z) := fold_right (fun k rest => f k + rest) 0 I.

(* That each division is exact is tested, so Sylvester's identity need not be proved. *)
Definition divide I (above below : integers) : option integers :=
  let results := table I (fun i j => Z.div_eucl (above i j) (below i j)) in
  if all_pairs I I (fun i j => snd (results i j) =? 0) then Some (fun i j => fst (results i j)) else None.

(* Exchanges row r and column c, keeps the indices I, and goes on with the result. *)
Definition after_exchange I (N : integers) d r c (next : integers -> Z -> bool) :=
  let p := N r c in
  let divisor := if 0 <? p then d else - d in
  let above i j :=
    if (i =? r)%nat
    then (if (j =? c)%nat then d * d else - N r j * d)
    else (if (j =? c)%nat then N i c * d else p * N i j - N i c * N r j) in
  match divide I above (fun _ _ => divisor) with
  | Some result => negb (p =? 0) && next result (Z.abs p)
  | None => false
  end.

Definition after_pair_pivot I N d i j (next : integers -> Z -> bool) :=
  (N i i =? 0) && (N i j * N j i <? 0) &&
  after_exchange I N d i j (fun N d =>
    after_exchange I N d j i (fun N d => next (fun a b => N (swapped i j a) (swapped i j b)) d)).

Open Scope R_scope.

(* On the indices I, N / d is B. *)
Definition represents I (N : integers) d (B : matrix) :=
  0 < IZR d /\ forall i j, In i I -> In j I -> IZR (N i j) = B i j * IZR d.

Lemma all_spec I p : all I p = true <-> forall i, In i I -> p i = true.
Proof. apply forallb_forall. Qed.

Lemma all_pairs_spec I J p :
  all_pairs I J p = true <-> forall i j, In i I -> In j J -> p i j = true.
Proof.
  unfold all_pairs.
  rewrite all_spec.
  setoid_rewrite all_spec.
  firstorder.
Qed.

Lemma empty_or F b : is_empty F || b = true -> F = [] \/ b = true.
Proof. destruct F; auto. Qed.

(* Turns the tests that a program has passed into hypotheses. *)
Ltac unpack_tests :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : all _ _ = true |- _ => rewrite all_spec in H
  | H : all_pairs _ _ _ = true |- _ => rewrite all_pairs_spec in H
  | H : member ?k ?T = true |- _ => destruct (member_spec k T); [clear H|easy]
  | H : negb (member ?k ?T) = true |- _ => destruct (member_spec k T); [easy|clear H]
  end.

(* IZR is the cast from integers to reals. *)
Ltac push_casts := repeat (rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR, ?opp_IZR, ?abs_IZR in * ).

Lemma cast_positive z : (0 <? z)%Z = true -> 0 < IZR z.
Proof. intros; apply IZR_lt; lia. Qed.

Lemma cast_sum I f : IZR (integer_sum I f) = sum I (fun k => IZR (f k)).
Proof.
  induction I; simpl; auto.
  now rewrite plus_IZR, IHI.
Qed.

Lemma represents_fewer I J N d B : represents I N d B -> incl J I -> represents J N d B.
Proof. intros [] ?; split; auto. Qed.

Lemma represents_itself I (N : integers) : represents I N 1%Z (fun i j => IZR (N i j)).
Proof. split; intros; lra. Qed.

Lemma represents_transpose I N d B :
  represents I N d B -> represents I (fun i j => N j i) d (fun i j => B j i).
Proof.
  intros [].
  split; auto.
Qed.

Ltac solve_inclusion :=
  intros ?; simpl; rewrite ?in_app_iff, ?in_without, ?in_inside, ?in_outside; simpl; intuition (subst; auto).
Ltac restrict_tableau := eapply represents_fewer; [eassumption|solve_inclusion].

Section Signs.

Context {I N d B} (H : represents I N d B) {i j} (Ii : In i I) (Ij : In j I).

Lemma entry_is_zero : (N i j =? 0)%Z = true -> B i j = 0.
Proof.
  intros Z.
  apply Z.eqb_eq in Z.
  destruct H as [D E].
  specialize (E i j Ii Ij).
  rewrite Z in E.
  nra.
Qed.

Lemma entry_is_positive : (0 <? N i j)%Z = true -> 0 < B i j.
Proof.
  intros Z.
  apply cast_positive in Z.
  destruct H as [D E].
  rewrite E in Z by auto.
  nra.
Qed.

Lemma entry_is_nonnegative : (0 <=? N i j)%Z = true -> 0 <= B i j.
Proof.
  intros Z.
  apply Z.leb_le, IZR_le in Z.
  destruct H as [D E].
  rewrite E in Z by auto.
  nra.
Qed.

Lemma entries_are_opposite : (N i j * N j i <? 0)%Z = true -> B i j * B j i < 0.
Proof.
  intros Z.
  apply Z.ltb_lt, IZR_lt in Z.
  destruct H as [D E].
  rewrite mult_IZR, !E in Z by auto.
  apply (Rmult_lt_reg_l (IZR d * IZR d)); nra.
Qed.

End Signs.

Lemma divide_is_exact I num den N :
  divide I num den = Some N ->
  forall i j, In i I -> In j I -> IZR (num i j) = IZR (den i j) * IZR (N i j).
Proof.
  unfold divide, table.
  destruct all_pairs eqn:A; [|easy].
  intros [= <-] i j Ii Ij.
  unpack_tests.
  specialize (A i j Ii Ij).
  rewrite <- mult_IZR.
  f_equal.
  pose proof (Z_div_mod_eq_full (num i j) (den i j)) as E.
  unfold Z.div, Z.modulo in E.
  destruct Z.div_eucl; simpl in *.
  lia.
Qed.

Lemma after_exchange_is_sound I J N d B r c k :
  represents I N d B ->
  after_exchange J N d r c k = true ->
  incl J I ->
  In r I ->
  In c I ->
  B r c <> 0 /\ exists N' d', represents J N' d' (exchange B r c) /\ k N' d' = true.
Proof.
  intros [D E] H Inc Ir Ic.
  unfold after_exchange in H.
  destruct divide as [N'|] eqn:Z; [|easy].
  unpack_tests.
  assert (P : N r c <> 0%Z) by (destruct (Z.eqb_spec (N r c) 0); easy).
  assert (B r c <> 0) by (apply not_0_IZR in P; rewrite E in P by auto; nra).
  split; auto.
  exists N', (Z.abs (N r c)).
  repeat split; auto.
  { apply IZR_lt; lia. }
  intros i j Ii Ij.
  pose proof (divide_is_exact _ _ _ _ Z i j Ii Ij) as X.
  clear Z.
  cbv beta in X.
  unfold exchange.
  destruct (Z.ltb_spec 0 (N r c)); [rewrite Z.abs_eq by lia|rewrite Z.abs_neq by lia];
    (eapply Rmult_eq_reg_l; [rewrite <- X|push_casts; lra]); clear X; by_cases; push_casts; rewrite ?E by auto;
    field; auto.
Qed.

Lemma after_pair_pivot_is_sound I N d B i j k :
  represents I N d B ->
  after_pair_pivot I N d i j k = true ->
  In i I ->
  In j I ->
  B i i = 0 /\ B i j * B j i < 0 /\ exists N' d', represents I N' d' (pair_pivot B i j) /\ k N' d' = true.
Proof.
  intros R H Ii Ij.
  unfold after_pair_pivot in H.
  apply andb_prop in H as [H X].
  unpack_tests.
  split; [|split]; eauto using entry_is_zero, entries_are_opposite.
  destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R X) as (_ & N1 & d1 & R1 & X1); auto using incl_refl.
  destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R1 X1) as (_ & N2 & d2 & [D R2] & X2); auto using incl_refl.
  eexists _, d2.
  split; [|exact X2].
  split; auto.
  intros; apply R2; now apply swapped_stays_inside.
Qed.
