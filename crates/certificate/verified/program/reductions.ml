(* The reductions, which are replayed here in fractions to find the pieces that they leave. *)

type t =
  | Pivot of int
  | Pair_pivot of int * int
  | Duplicate of int * int
  (* The list is the block of the first index. *)
  | Cut of int * int * int list

(* Applies them to the matrix in place. *)
let rec read m cursor =
  let pivot i =
    Exact.exchange m i i;
    Pivot i
  in
  let clear i j =
    m.(i).(j) <- Q.zero;
    m.(j).(i) <- Q.zero
  in
  let all = List.init (Array.length m) Fun.id in
  let apply word indices =
    match (word, indices) with
    | "pivot", [ i; j ] when not (Exact.is_nonzero m.(i).(i)) ->
        Exact.pair_pivot m i j;
        [ Pair_pivot (i, j) ]
    | "pivot", _ -> List.rev (List.rev_map pivot indices)
    | "duplicate", [ i; j ] ->
        List.iter (clear i) all;
        [ Duplicate (i, j) ]
    | "cut", [ i; j ] ->
        clear i j;
        [ Cut (i, j, Exact.reached (Exact.are_linked m) all i) ]
    | _ -> Lines.unexpected [ word ]
  in
  match Lines.peek cursor with
  | (("pivot" | "duplicate" | "cut") as word) :: words ->
      ignore (Lines.take cursor);
      let first = apply word (List.map Lines.index words) in
      first @ read m cursor
  | _ -> []

(* A second pivot on an index undoes the first. *)
let is_pivoted reductions k =
  let count = function Pivot i -> Bool.to_int (i = k) | Pair_pivot (i, j) -> Bool.to_int (i = k || j = k) | _ -> 0 in
  List.fold_left (fun total reduction -> total + count reduction) 0 reductions mod 2 = 1

let first_index = function Pivot i | Pair_pivot (i, _) | Duplicate (i, _) | Cut (i, _, _) -> i

(* The steps for these indices. After the last reduction, their blocks are parted like the sides of a cut. *)
let rec replay ~step ~cut ~piece m indices reductions =
  let rest = replay ~step ~cut ~piece m in
  let parted side i j later =
    let first, others = List.partition (fun k -> List.memq k side) indices in
    cut first i j (rest first later) (rest others later)
  in
  match List.filter (fun reduction -> List.memq (first_index reduction) indices) reductions with
  | Cut (i, j, side) :: later -> parted side i j later
  | (Duplicate (i, _) as reduction) :: later -> step indices reduction (rest (Exact.without indices [ i ]) later)
  | reduction :: later -> step indices reduction (rest indices later)
  | [] -> (
      let first = List.hd indices in
      let block = Exact.reached (Exact.are_linked m) indices first in
      match Exact.without indices block with [] -> piece indices | other :: _ -> parted block first other [])

let is_p ~piece =
  let step _ reduction rest =
    match reduction with Pivot i -> Checker.PPivot (i, rest) | _ -> failwith "a P-matrix has no such reduction"
  in
  replay ~step ~piece ~cut:(fun side i j first others -> Checker.PCut (side, i, j, first, others))

let is_column_sufficient ~piece =
  let duplicate indices i j rest entries =
    let column = List.find (fun k -> Z.sign (entries j k) <> 0) indices in
    let row = List.find (fun k -> Z.sign (entries k j) <> 0) indices in
    Checker.ColumnDuplicate (i, j, entries i column, entries j column, entries row i, entries row j, rest)
  in
  let step indices reduction rest : Checker.column_proof =
    match reduction with
    | Pivot i -> ColumnPivot (i, rest)
    | Pair_pivot (i, j) -> ColumnPairPivot (i, j, rest)
    | Duplicate (i, j) -> ColumnAsk (duplicate indices i j rest)
    | Cut _ -> assert false
  in
  replay ~step ~piece ~cut:(fun side i j first others -> Checker.ColumnCut (side, i, j, first, others))
