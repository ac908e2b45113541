(* The tree of a piece. The checker asks for its nodes in preorder, so each reads the next line of its segment. *)

type t = {
  piece : Piece.t;
  (* A certificate's weights are for rows of coprime integers. This gives the factor of each row. *)
  row_factor : int -> Q.t;
  (* The lines for the node with these pivoted and free indices. *)
  segment : int list -> int list -> Lines.cursor;
}

let coprime_factor row =
  let common = Array.fold_left (fun found x -> Z.gcd found (Q.num x)) Z.zero row in
  if Z.sign common = 0 then Q.one else Q.make (Exact.common_denominator row) common

let make (piece : Piece.t) segment =
  { piece; segment; row_factor = Piece.by_index piece.indices (Array.map coprime_factor (Piece.block piece)) }

let weights tree free words = Array.map2 (fun i -> Q.mul (tree.row_factor i)) (Array.of_list free) (Lines.numbers words)
let parts tree words = List.map (List.map (Piece.name tree.piece)) (Lines.groups words)

(* Joins the first part to all the later ones, and so on. *)
let rec joined join node = function
  | first :: (_ :: _ as others) -> join first (node first) (joined join node others)
  | last -> node (List.hd last)

let rec p_node tree cursor pivoted free = Checker.PAsk (fun _ -> p_step tree cursor pivoted free (Lines.take cursor))

and p_step tree cursor pivoted free = function
  | [ "defer" ] -> p_node tree (tree.segment pivoted free) pivoted free
  | [ "enumerate" ] -> PEnumerate
  | "definite" :: words -> Weights.definite free (weights tree free words)
  | [ "branch"; word ] ->
      let i = Piece.name tree.piece (Lines.index word) in
      let rest = Exact.without free [ i ] in
      PBranch (i, p_node tree cursor (i :: pivoted) rest, p_node tree cursor pivoted rest)
  | ("split" | "blocks") :: words ->
      let blocks part first others = Checker.PBlocks (part, first, others) in
      joined blocks (p_node tree cursor pivoted) (parts tree words)
  | line -> Lines.unexpected line

let rec column_node tree cursor pivoted free = Checker.NodeAsk (column_step tree cursor pivoted free)

and column_step tree cursor pivoted free entries =
  let child = column_node tree cursor in
  match Lines.take cursor with
  | [ "defer" ] -> column_node tree (tree.segment pivoted free) pivoted free
  | "semidefinite" :: words -> Weights.semidefinite tree.piece free (weights tree free words)
  | "split" :: words ->
      joined (fun part first others -> Checker.NodeSplit (part, first, others)) (child pivoted) (parts tree words)
  | [ "branch"; word ] ->
      let i = Piece.name tree.piece (Lines.index word) in
      let rest = Exact.without free [ i ] in
      let is_nonzero j = Z.sign (entries i j) <> 0 in
      let rec with_partners left : int list -> Checker.node_proof = function
        | [] -> NodeNoPartner i
        | j :: later ->
            let left = Exact.without left [ j ] in
            NodeCase (j, NodePartner (i, j, child (i :: j :: pivoted) left), with_partners left later)
      in
      let required : Checker.node_proof =
        if is_nonzero i then NodePivot (i, child (i :: pivoted) rest)
        else with_partners rest (List.filter is_nonzero rest)
      in
      NodeCase (i, required, child pivoted rest)
  | line -> NodeIsP (Piece.upright tree.piece (p_step tree cursor pivoted free line))

let is_p tree = p_node tree (tree.segment [] tree.piece.indices) [] tree.piece.indices

let is_column_sufficient tree =
  Checker.ColumnTree (column_node tree (tree.segment [] tree.piece.indices) [] tree.piece.indices)
