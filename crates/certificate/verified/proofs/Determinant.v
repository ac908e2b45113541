(* The determinant, which is that of the Mathematical Components library, and the six facts that we need of it. *)

Require Import Reals ClassicalEpsilon FunctionalExtensionality.
Set Warnings "-notation-overridden,-ambiguous-paths".
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat choice fintype bigop ssralg zmodp matrix.
Import GRing.Theory.

(* The library has to be told that the real numbers are a commutative ring, with equality and choice. *)

Definition are_equal (x y : R) : bool := if Req_EM_T x y then true else false.

Lemma are_equal_spec : Equality.axiom are_equal.
Proof. by move=> x y; rewrite /are_equal; case: Req_EM_T; constructor. Qed.

Canonical real_equality := EqType R (EqMixin are_equal_spec).

Definition chosen (test : pred R) (_ : nat) :=
  let x := epsilon (inhabits R0) test in if test x then Some x else None.

Lemma chosen_passes test n x : chosen test n = Some x -> test x.
Proof. by rewrite /chosen; case: ifP => // ? [<-]. Qed.

Lemma chosen_exists (test : pred R) : (exists x, test x) -> exists n, chosen test n.
Proof. by move=> /(epsilon_spec (inhabits R0)) passes; exists O; rewrite /chosen passes. Qed.

Lemma chosen_alike (one other : pred R) : one =1 other -> chosen one =1 chosen other.
Proof. by move=> /functional_extensionality ->. Qed.

Lemma one_is_not_zero : R1 != R0.
Proof. exact/eqP/R1_neq_R0. Qed.

Canonical real_choice := ChoiceType R (Choice.Mixin chosen_passes chosen_exists chosen_alike).
Canonical real_addition :=
  ZmodType R (ZmodMixin (fun a b c => esym (Rplus_assoc a b c)) Rplus_comm Rplus_0_l Rplus_opp_l).
Canonical real_ring := RingType R
  (ComRingMixin (fun a b c => esym (Rmult_assoc a b c)) Rmult_comm Rmult_1_l Rmult_plus_distr_r one_is_not_zero).
Canonical real_commutative_ring := ComRingType R Rmult_comm.

Local Open Scope ring_scope.

(* The determinant of the entries A i j with i < k and j < k. *)
Definition determinant (k : nat) (A : nat -> nat -> R) : R := \det (\matrix_(i < k, j < k) A i j).

Lemma determinant_of_nothing A : determinant 0 A = R1.
Proof. exact: det_mx00. Qed.

Lemma determinant_equal k A B : (forall i j, lt i k -> lt j k -> A i j = B i j) -> determinant k A = determinant k B.
Proof.
  move=> same.
  congr (\det _).
  apply/matrixP => i j.
  rewrite !mxE.
  by apply: same; apply/ltP.
Qed.

Lemma determinant_of_transpose k A : determinant k (fun i j => A j i) = determinant k A.
Proof.
  rewrite /determinant -det_tr.
  congr (\det _).
  apply/matrixP => i j.
  by rewrite !mxE.
Qed.

Lemma determinant_linear_in_row k p a b A B C :
  lt p k ->
  (forall j, lt j k -> A p j = Rplus (Rmult a (B p j)) (Rmult b (C p j))) ->
  (forall i j, lt i k -> lt j k -> i <> p -> B i j = A i j /\ C i j = A i j) ->
  determinant k A = Rplus (Rmult a (determinant k B)) (Rmult b (determinant k C)).
Proof.
  move=> /ltP inside combined others.
  pose r := Ordinal inside.
  have same (i : 'I_k.-1) (j : 'I_k) : B (lift r i) j = A (lift r i) j /\ C (lift r i) j = A (lift r i) j.
  { apply: others; try exact/ltP.
    by apply/eqP; rewrite eq_sym; exact: neq_bump. }
  apply: (@determinant_multilinear _ _ _ _ _ r); apply/matrixP => i j; rewrite !mxE.
  - exact/combined/ltP.
  - by case: (same i j).
  - by case: (same i j).
Qed.

Lemma determinant_with_equal_rows k p q A :
  lt p k -> lt q k -> p <> q -> (forall j, A p j = A q j) -> determinant k A = R0.
Proof.
  move=> /ltP first /ltP second /eqP distinct same.
  apply: (@determinant_alternate _ _ _ (Ordinal first) (Ordinal second)) => // j.
  by rewrite !mxE.
Qed.

(* Schur's formula. A is a lower triangular block matrix times an upper one, whose last block is the complement. *)
Lemma determinant_by_pivot k A :
  A O O <> R0 ->
  determinant (S k) A =
    Rmult (A O O) (determinant k (fun i j => Rminus (A (S i) (S j)) (Rdiv (Rmult (A (S i) O) (A O (S j))) (A O O)))).
Proof.
  move=> regular.
  rewrite /determinant.
  set complement := \matrix_(i < k, j < k) _.
  pose whole : 'M[R]_(1 + k) := \matrix_(i, j) A i j.
  pose multipliers : 'M[R]_(k, 1) := \matrix_(i, j) Rdiv (A (S i) O) (A O O).
  have factors : whole = block_mx 1%:M 0 multipliers 1%:M *m block_mx (ulsubmx whole) (ursubmx whole) 0 complement.
  { rewrite mulmx_block !mul1mx !mul0mx !addr0 -{1}[whole]submxK.
    congr block_mx; apply/matrixP => i j; rewrite !mxE big_ord_recl big_ord0 !mxE /= ?[j]ord1 ?add1n /=.
    all: by rewrite /GRing.add /GRing.mul /GRing.zero /=; field. }
  change (\det whole = A O O * \det complement).
  by rewrite factors det_mulmx det_lblock det_ublock !det1 !mul1r det_mx11 !mxE.
Qed.

(* The library switches off the checking of bullets, also for the files that follow. *)
#[global] Set Bullet Behavior "Strict Subproofs".
