(* Some indices of the reduced matrix B, and how the checker sees them.

   The checker starts from the integers cM, and for the second side of "sufficient" from their transpose. After the same
   pivots it holds a multiple of EBE, or of its transpose. The diagonal E is the twist: 1, except that a pivoted
   index has 1/c, or -1/c on the second side. Weights do not feel it. *)

type t = { matrix : Q.t array array; indices : int list; twist : Q.t array; is_transposed : bool }

(* The index of the whole matrix for a place in the piece. *)
let name piece = Array.get (Array.of_list piece.indices)

(* A function on the indices, from an array with an entry for each in turn. *)
let by_index indices values =
  let found = Array.make (1 + List.fold_left max 0 indices) values.(0) in
  if Array.length values <> List.length indices then failwith "each index needs one number";
  List.iteri (fun place i -> found.(i) <- values.(place)) indices;
  Array.get found

let place piece = by_index piece.indices (Array.init (List.length piece.indices) Fun.id)
let block piece = Exact.submatrix piece.matrix (Array.of_list piece.indices)

(* Proofs of P are always worked out for B itself. *)
let upright piece proof = if piece.is_transposed then Checker.PTranspose proof else proof
