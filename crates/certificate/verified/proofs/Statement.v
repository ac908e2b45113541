(* What the checker proves. Claims.v ends with the theorem "sound accepts". Indices count from 0. *)

Require Import QArith Qreals Reals.
From Suffmat Require Import Determinant.
Open Scope R_scope.

Fixpoint sum_below (n : nat) (f : nat -> R) : R := match n with O => 0 | S k => sum_below k f + f k end.

(* The product x_i (Mx)_i, for a matrix of order n. *)
Definition product n (M : nat -> nat -> R) (x : nat -> R) i := x i * sum_below n (fun j => M i j * x j).

Definition is_column_sufficient n M := forall x,
  (forall i, (i < n)%nat -> product n M x i <= 0) -> (forall i, (i < n)%nat -> product n M x i = 0).

Definition is_row_sufficient n M := is_column_sufficient n (fun i j => M j i).

(* The indices pick 0, ..., pick (k - 1) ascend, and are below n. *)
Definition ascending (k : nat) (pick : nat -> nat) (n : nat) :=
  (forall i j, i < j < k -> pick i < pick j)%nat /\ (forall i, i < k -> pick i < n)%nat.

(* Every principal minor is positive. *)
Definition is_P n (M : nat -> nat -> R) := forall k pick,
  ascending k pick n -> 0 < determinant k (fun i j => M (pick i) (pick j)).

Inductive property := Sufficient | Column | Row | P.

Definition has (claimed : property) n (M : nat -> nat -> R) : Prop :=
  match claimed with
  | Sufficient => is_column_sufficient n M /\ is_row_sufficient n M
  | Column => is_column_sufficient n M
  | Row => is_row_sufficient n M
  | P => is_P n M
  end.

Inductive verdict := Yes | No.

(* Whatever the evidence, an accepted verdict on a matrix of fractions is true. *)
Definition sound {evidence} (accepts : nat -> (nat -> nat -> Q) -> property -> verdict -> evidence -> bool) :=
  forall n M claimed given,
    (accepts n M claimed Yes given = true -> has claimed n (fun i j => Q2R (M i j))) /\
    (accepts n M claimed No given = true -> ~ has claimed n (fun i j => Q2R (M i j))).
