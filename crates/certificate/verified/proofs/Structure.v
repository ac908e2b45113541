(* Three tests that prove a matrix P: all its minors, hidden dominance, and total nonnegativity. *)

From Suffmat Require Export Tableaux Dominance Nonnegative.
Open Scope Z_scope.

Fixpoint enumerate F N d :=
  match F with
  | [] => true
  | i :: G => (0 <? N i i) && enumerate G N d && after_exchange G N d i i (enumerate G)
  end.

Definition has_slack I (N : integers) i := integer_sum (without i I) (fun j => Z.abs (N i j)) <? N i i.

Definition passes_hidden I (N X : integers) :=
  let X := table I X in
  all I (fun i => has_slack I X i && has_slack I (fun i j => integer_sum I (fun k => N i k * X k j)) i).

(* Row i becomes (kept i * row i - taken i * the row above) / divisor i. *)
Record sweep := { kept : nat -> Z; taken : nat -> Z; divisor : nat -> Z }.

Inductive elimination :=
| Diagonal
| ByColumns (rest : elimination)
| Sweep (choose : integers -> sweep) (rest : elimination).

Fixpoint passes_neville n steps (N : integers) :=
  let I := seq 0 n in
  match steps with
  | Diagonal => all_pairs I I (fun i j => if (i =? j)%nat then 0 <? N i j else N i j =? 0)
  | ByColumns rest => passes_neville n rest (fun i j => N j i)
  | Sweep choose rest =>
      let chosen := choose N in
      let a := row_table I (kept chosen) in
      let b := row_table I (taken chosen) in
      let g := row_table I (divisor chosen) in
      (b O =? 0) && all I (fun i => (0 <? a i) && (0 <=? b i) && (0 <? g i)) &&
      match divide I (fun i j => a i * N i j - b i * N (pred i) j) (fun i _ => g i) with
      | Some result => passes_neville n rest result
      | None => false
      end
  end.

(* Place p holds the index name p, whose row and column are multiplied by sign p. *)
Definition passes_nonnegative F (N : integers) (name : nat -> nat) (sign : nat -> Z) steps :=
  let places := seq 0 (length F) in
  let name := row_table places name in
  let sign := row_table places sign in
  all F (fun i => member i (map name places)) &&
  all places (fun p => member (name p) F && negb (sign p =? 0)) &&
  passes_neville (length F) steps (fun p q => sign p * sign q * N (name p) (name q)).

Open Scope R_scope.

Lemma enumerate_is_sound F :
  NoDup F -> forall N d B, represents F N d B -> enumerate F N d = true -> P_matrix F B.
Proof.
  induction 1 as [|i G NI NG IH]; intros N d B R H.
  - apply empty_is_P.
  - cbn [enumerate] in H.
    apply andb_prop in H as [H X].
    unpack_tests.
    destruct (after_exchange_is_sound _ _ _ _ _ _ _ _ R X) as (_ & N' & d' & R' & X'); simpl;
      auto using incl_tl, incl_refl.
    apply (P_by_branching _ _ i); rewrite ?without_head by auto.
    + now constructor.
    + apply (entry_is_positive R); simpl; auto.
    + apply (IH N d); auto; restrict_tableau.
    + eauto.
Qed.

Lemma has_slack_is_sound I N i : has_slack I N i = true -> 0 < slack I (fun i j => IZR (N i j)) i.
Proof.
  intros H%Z.ltb_lt%IZR_lt.
  rewrite cast_sum in H.
  unfold slack.
  rewrite (sum_equal _ _ (fun j => IZR (Z.abs (N i j)))).
  { lra. }
  intros.
  now rewrite abs_IZR.
Qed.

Lemma hidden_is_sound I N d B X :
  NoDup I -> represents I N d B -> passes_hidden I N X = true -> P_matrix I B.
Proof.
  intros NI [Positive Entries] H.
  unfold passes_hidden, table in H.
  rewrite all_spec in H.
  apply (P_by_weights I B (fun i j => IZR (N i j)) (fun _ => IZR d)).
  { split; auto.
    intros.
    rewrite Entries by auto.
    ring. }
  apply (hidden_dominance I _ (fun i j => IZR (X i j)) NI).
  intros i Ii.
  destruct (andb_prop _ _ (H i Ii)) as [Own%has_slack_is_sound Image%has_slack_is_sound].
  split; auto.
  assert (Cast : forall j, sum I (fun k => IZR (N i k) * IZR (X k j)) =
    IZR (integer_sum I (fun k => (N i k * X k j)%Z))).
  { intros j.
    rewrite cast_sum.
    apply sum_equal.
    intros.
    now rewrite mult_IZR. }
  unfold slack in *.
  rewrite Cast.
  erewrite sum_equal; [exact Image|].
  intros.
  cbv beta.
  now rewrite Cast.
Qed.

Lemma neville_is_sound n steps :
  forall N, passes_neville n steps N = true -> totally_nonnegative n (fun i j => IZR (N i j)).
Proof.
  assert (Inside : forall i, (i < n)%nat -> In i (seq 0 n)) by (intros; apply in_seq; lia).
  induction steps as [|rest IH|choose rest IH]; intros N H; cbn [passes_neville] in H.
  - apply diagonal_is_totally_nonnegative.
    intros i j Ii Ij.
    rewrite all_pairs_spec in H.
    specialize (H i j (Inside i Ii) (Inside j Ij)).
    destruct (i =? j)%nat.
    + now apply cast_positive.
    + f_equal.
      lia.
  - apply totally_nonnegative_transpose, (IH _ H).
  - unfold row_table in H.
    destruct (choose N) as [a b g].
    cbn [kept taken divisor] in H.
    apply andb_prop in H as [[Top%Z.eqb_eq Signs]%andb_prop H].
    rewrite all_spec in Signs.
    destruct divide as [result|] eqn:Division; [|easy].
    apply (undoing_a_sweep n _ _ (fun i => IZR (g i) / IZR (a i)) (fun i => IZR (b i) / IZR (a i)) (IH _ H)).
    { rewrite Top.
      lra. }
    intros i Ii.
    destruct (andb_prop _ _ (Signs i (Inside i Ii)))
      as [[Pa%cast_positive Pb%Z.leb_le%IZR_le]%andb_prop Pg%cast_positive].
    pose proof (Rinv_0_lt_compat _ Pa).
    repeat split; try (unfold Rdiv; nra).
    intros j Ij.
    pose proof (divide_is_exact _ _ _ _ Division i j (Inside i Ii) (Inside j Ij)) as Row.
    cbv beta in Row.
    push_casts.
    apply (Rmult_eq_reg_l (IZR (a i))); [|lra].
    field_simplify; lra.
Qed.

Lemma nonnegative_is_sound F N d B name sign steps :
  NoDup F -> represents F N d B -> passes_nonnegative F N name sign steps = true -> P_matrix F B.
Proof.
  intros NF [Positive Entries] H.
  unfold passes_nonnegative, row_table in H.
  set (places := seq 0 (length F)) in H.
  apply andb_prop in H as [[Covers Named]%andb_prop H%neville_is_sound%totally_nonnegative_is_P].
  rewrite all_spec in Covers, Named.
  assert (Inc : incl F (map name places)).
  { intros i Ii.
    specialize (Covers i Ii).
    now unpack_tests. }
  assert (Fits : forall p, In p places -> In (name p) F /\ IZR (sign p) <> 0).
  { intros p Ip.
    specialize (Named p Ip).
    unpack_tests.
    split; auto.
    apply not_0_IZR.
    now destruct (Z.eqb_spec (sign p) 0). }
  apply (submatrix_is_P (map name places)); auto.
  { apply (NoDup_incl_NoDup NF); auto.
    unfold places.
    now rewrite map_length, seq_length. }
  eapply (P_by_renumbering places name _ B (fun p => IZR (sign p)) (IZR d)); [auto|apply Fits| |exact H].
  intros p q Ip Iq.
  cbv beta.
  rewrite !mult_IZR, Entries by now apply Fits.
  ring.
Qed.
