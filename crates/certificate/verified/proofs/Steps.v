(* The steps of a proof, and the programs that check them.

   A proof is a tree of steps, which need not exist beforehand: a step "...Ask" shows the current integers to code
   that is not trusted, which then names the next step. *)

From Suffmat Require Export Tree Reductions Weights Structure.
Open Scope Z_scope.

(* That a matrix is P. *)
Inductive P_proof :=
| PAsk (next : integers -> P_proof)
| PEnumerate
| PDefinite (w : weights)
| PHidden (X : integers)
| PNonnegative (name : nat -> nat) (sign : nat -> Z) (steps : elimination)
| PTranspose (rest : P_proof)
| PBranch (i : nat) (pivoted dropped : P_proof)
| PBlocks (A : list nat) (first others : P_proof)
| PPivot (i : nat) (rest : P_proof)
| PCut (A : list nat) (i j : nat) (first others : P_proof).

(* The claim of a node. *)
Inductive node_proof :=
| NodeAsk (next : integers -> node_proof)
| NodeIsP (leaf : P_proof)
| NodeSemidefinite (w : weights)
| NodeCase (i : nat) (required dropped : node_proof)
| NodePivot (i : nat) (rest : node_proof)
| NodePartner (i j : nat) (rest : node_proof)
| NodeNoPartner (i : nat)
| NodeSplit (A : list nat) (first others : node_proof).

(* That a matrix is column sufficient. A duplicate has the factors a1 / a2 and b1 / b2. *)
Inductive column_proof :=
| ColumnAsk (next : integers -> column_proof)
| ColumnTree (root : node_proof)
| ColumnBlocks (A : list nat) (first : column_proof) (others : P_proof)
| ColumnPivot (i : nat) (rest : column_proof)
| ColumnPairPivot (i j : nat) (rest : column_proof)
| ColumnDuplicate (i j : nat) (a1 a2 b1 b2 : Z) (rest : column_proof)
| ColumnCut (A : list nat) (i j : nat) (first others : column_proof).

(* The rows outside A are zero in the columns of A. *)
Definition is_triangular F (N : integers) A := all_pairs (outside F A) (inside F A) (fun i j => N i j =? 0).

Definition is_cut F (N : integers) A i j :=
  let is_apart r c := (N r c =? 0) && (N c r =? 0) in
  member i (inside F A) && member j (outside F A) && ((N i j * N j i <? 0) || is_apart i j) &&
  all_pairs (inside F A) (outside F A) (fun r c => (r =? i)%nat && (c =? j)%nat || is_apart r c).

Fixpoint check_P proof F N d :=
  is_empty F ||
  match proof with
  | PAsk next => check_P (next N) F N d
  | PEnumerate => enumerate F N d
  | PDefinite w => passes_weights true F N w
  | PHidden X => passes_hidden F N X
  | PNonnegative name sign steps => passes_nonnegative F N name sign steps
  | PTranspose rest => check_P rest F (fun i j => N j i) d
  | PBranch i pivoted dropped =>
      let G := without i F in
      member i F && (0 <? N i i) && after_exchange G N d i i (check_P pivoted G) && check_P dropped G N d
  | PBlocks A first others =>
      is_triangular F N A && check_P first (inside F A) N d && check_P others (outside F A) N d
  | PPivot i rest => member i F && after_exchange F N d i i (check_P rest F)
  | PCut A i j first others =>
      is_cut F N A i j && check_P first (inside F A) N d && check_P others (outside F A) N d
  end.

(* Q is required, S pivoted, and F free. *)
Fixpoint check_node proof Q S F N d :=
  let can_pivot i := member i Q && member i F && negb (member i S) in
  is_empty F ||
  match proof with
  | NodeAsk next => check_node (next N) Q S F N d
  | NodeIsP leaf => check_P leaf F N d
  | NodeSemidefinite w => is_empty S && passes_weights false F N w
  | NodeCase i required dropped =>
      check_node required (i :: Q) S F N d && check_node dropped Q S (without i F) N d
  | NodePivot i rest =>
      can_pivot i && (0 <? N i i) &&
      (is_empty (without i F) || after_exchange (S ++ F) N d i i (check_node rest [] (i :: S) (without i F)))
  | NodePartner i j rest =>
      can_pivot i && can_pivot j && (0 <=? N j j) &&
      after_pair_pivot (S ++ F) N d i j (check_node rest [] (i :: j :: S) (without j (without i F)))
  | NodeNoPartner i =>
      can_pivot i &&
      all F (fun k => (N i k =? 0) && (N k i =? 0)) &&
      all S (fun k => (N i k * N k i <? 0) || (N k i =? 0))
  | NodeSplit A first others =>
      all_pairs (outside F A) (inside F A) (fun i j => (N i j =? 0) && (N j i =? 0)) &&
      check_node first Q S (inside F A) N d && check_node others Q S (outside F A) N d
  end.

Fixpoint check_column proof I N d :=
  match proof with
  | ColumnAsk next => check_column (next N) I N d
  | ColumnTree root => check_node root [] [] I N d
  | ColumnBlocks A first others =>
      is_triangular I N A && check_column first (inside I A) N d && check_P others (outside I A) N d
  | ColumnPivot i rest => member i I && after_exchange I N d i i (check_column rest I)
  | ColumnPairPivot i j rest => member i I && member j I && after_pair_pivot I N d i j (check_column rest I)
  | ColumnDuplicate i j a1 a2 b1 b2 rest =>
      member i I && member j (without i I) && (0 <? a1 * a2 * (b1 * b2)) &&
      all I (fun k => (a2 * N i k =? a1 * N j k) && (b2 * N k i =? b1 * N k j)) &&
      check_column rest (without i I) N d
  | ColumnCut A i j first others =>
      is_cut I N A i j && check_column first (inside I A) N d && check_column others (outside I A) N d
  end.
