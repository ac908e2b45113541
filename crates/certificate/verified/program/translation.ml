(* Turns a certificate into the evidence that the proved checker takes.

   Only main.ml is trusted. A mistake here, or in a file that this one uses, can at worst reject a true claim. *)

type body = {
  reduced : Q.t array array;
  reductions : Reductions.t list;
  multiple : Z.t;
  lines : string array;
  (* The first line after the reductions. *)
  start : int;
}

type heading = Node of int * int list * int list | Whole_piece of int

(* The first line of each segment, by its heading. *)
let segments body =
  let found = Hashtbl.create 16 in
  let note at line =
    if not (String.starts_with ~prefix:"definite" line) then
      match Lines.words line with
      | [ "piece"; number ] -> Hashtbl.add found (Whole_piece (Lines.index number)) (at + 1)
      | "node" :: words -> (
          match Lines.groups words with
          | [ [ number ]; pivoted; free ] -> Hashtbl.add found (Node (number, List.sort compare pivoted, free)) (at + 1)
          | _ -> Lines.unexpected words)
      | _ -> ()
  in
  Array.iteri note body.lines;
  found

(* A proof of either goal, from the three ways to give one. *)
let prove ~by_structure ~by_tree ~by_reductions ~is_transposed body =
  let all = List.init (Array.length body.reduced) Fun.id in
  let twisted = Q.make (if is_transposed then Z.minus_one else Z.one) body.multiple in
  let twist = Array.mapi (fun i _ -> if Reductions.is_pivoted body.reductions i then twisted else Q.one) body.reduced in
  let whole : Piece.t = { matrix = body.reduced; indices = all; twist; is_transposed } in
  let from at : Lines.cursor = { lines = body.lines; at } in
  let segments = segments body in
  (* A segment serves once, so deferring cannot go in a circle. *)
  let take heading =
    let at = try Hashtbl.find segments heading with Not_found -> failwith "a segment is missing" in
    Hashtbl.remove segments heading;
    from at
  in
  let numbers = List.mapi (fun number block -> (block, number)) (Exact.independent_blocks body.reduced all) in
  let piece indices =
    let number = List.assoc indices numbers in
    let piece = { whole with indices } in
    let places = List.map (Piece.place piece) in
    let segment pivoted free = take (Node (number, List.sort compare (places pivoted), places free)) in
    if Hashtbl.mem segments (Whole_piece number) then by_structure piece (take (Whole_piece number))
    else by_tree (Tree.make piece segment)
  in
  match Lines.peek (from body.start) with
  | ("node" | "piece") :: _ -> by_reductions ~piece body.reduced all body.reductions
  | line when body.reductions <> [] -> Lines.unexpected line
  | _ -> by_structure whole (from body.start)

let is_p = prove ~by_structure:Structure.is_p ~by_tree:Tree.is_p ~by_reductions:Reductions.is_p ~is_transposed:false

let is_column_sufficient =
  prove ~by_structure:Structure.is_column_sufficient ~by_tree:Tree.is_column_sufficient
    ~by_reductions:Reductions.is_column_sufficient

let for_yes (property : Checker.property) matrix multiple (cursor : Lines.cursor) : Checker.argument =
  let reduced = if property = Row then Exact.transpose matrix else matrix in
  let reductions = Reductions.read reduced cursor in
  let body = { reduced; reductions; multiple; lines = cursor.lines; start = cursor.at } in
  match property with
  | P -> PositiveMinors (is_p body)
  | Column | Row -> OneSide (is_column_sufficient ~is_transposed:false body)
  | Sufficient ->
      BothSides (is_column_sufficient ~is_transposed:false body, is_column_sufficient ~is_transposed:true body)

let for_no cursor : Checker.argument =
  let integers words =
    let x = Lines.numbers words in
    Array.get (Array.map (Exact.times_whole (Exact.common_denominator x)) x)
  in
  match Lines.take cursor with
  | "column" :: words -> ColumnWitness (integers words)
  | "row" :: words -> RowWitness (integers words)
  | "minor" :: words -> SmallMinor (List.map Lines.index words)
  | line -> Lines.unexpected line

let properties : (string * Checker.property) list =
  [ ("sufficient", Sufficient); ("column", Column); ("row", Row); ("p", P) ]

(* The two hashes are not read: the claim is checked for the matrix that was given. The matrix is used up. *)
let translate matrix lines : Checker.property * Checker.verdict * Checker.evidence =
  let cursor : Lines.cursor = { lines; at = 0 } in
  (match Lines.take cursor with
  | [ "suffmat-certificate"; ("1" | "2" | "3") ] -> ignore (Lines.take cursor)
  | _ -> failwith "this is no suffmat certificate of a known version");
  let multiple = Exact.matrix_denominator matrix in
  match Lines.take cursor with
  | [ "claim"; name; "yes" ] when List.mem_assoc name properties ->
      let property = List.assoc name properties in
      (property, Yes, { multiple; reason = for_yes property matrix multiple cursor })
  | [ "claim"; name; "no" ] when List.mem_assoc name properties ->
      (List.assoc name properties, No, { multiple; reason = for_no cursor })
  | "claim" :: name :: _ when not (List.mem_assoc name properties) ->
      raise (Lines.Not_covered (Printf.sprintf "claims about %S" name))
  | line -> Lines.unexpected line
