(* A proof by structure: one rule, or one for each strong component. *)

type part = { indices : int list; rule : Rules.t }

let read (piece : Piece.t) cursor =
  let part = function
    | [ _ ] as indices -> { indices; rule = Weights [| Q.one |] }
    | indices -> { indices; rule = Rules.read { piece with indices } cursor }
  in
  match Lines.peek cursor with
  | [ ("components" | "one-way") ] ->
      ignore (Lines.take cursor);
      List.rev (List.rev_map part (Exact.strong_components piece.matrix piece.indices))
  | _ -> [ { indices = piece.indices; rule = Rules.read piece cursor } ]

let part_is_p part = match part.rule with Weights values -> Weights.definite part.indices values | Proof_of_p p -> p

(* Whether a row of another part has an entry in the columns of this one. *)
let is_seen entry parts part =
  let sees i = List.exists (fun j -> Exact.is_nonzero (entry i j)) part.indices in
  List.exists (fun other -> other != part && List.exists sees other.indices) parts

let parts_are_p (piece : Piece.t) parts =
  let rec triangular = function
    | [] -> Checker.PEnumerate
    | [ last ] -> part_is_p last
    | parts ->
        let first = List.find (fun part -> not (is_seen (fun i j -> piece.matrix.(i).(j)) parts part)) parts in
        PBlocks (first.indices, part_is_p first, triangular (List.filter (( != ) first) parts))
  in
  Piece.upright piece (triangular parts)

let is_p piece cursor = parts_are_p piece (read piece cursor)

(* The parts that another one sees must be P. The rest are independent of each other. *)
let is_column_sufficient (piece : Piece.t) cursor =
  let alone part : Checker.column_proof =
    match part.rule with
    | Weights values -> ColumnTree (Weights.semidefinite piece part.indices values)
    | Proof_of_p proof -> ColumnTree (NodeIsP (Piece.upright piece proof))
  in
  let rec independent = function
    | first :: (next :: _ as others) ->
        Checker.ColumnCut (first.indices, List.hd first.indices, List.hd next.indices, alone first, independent others)
    | last -> alone (List.hd last)
  in
  let entry i j = if piece.is_transposed then piece.matrix.(j).(i) else piece.matrix.(i).(j) in
  let parts = read piece cursor in
  let seen, unseen = List.partition (is_seen entry parts) parts in
  Checker.ColumnBlocks (List.concat_map (fun part -> part.indices) unseen, independent unseen, parts_are_p piece seen)
