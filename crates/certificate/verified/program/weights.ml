(* Weights for the checker, with a rounded Cholesky factor that spares it the exact elimination. *)

let smallest_for_a_factor = 8

(* x / 2^power, for an x that may be beyond the doubles. *)
let scaled_float x power =
  let dropped = max 0 (Z.numbits x - 60) in
  ldexp (Z.to_float (Z.shift_right x dropped)) (dropped - power)

(* The factor of a less shift times the identity, if it has one. *)
let cholesky a shift =
  let order = Array.length a in
  let factor = Array.make_matrix order order 0. in
  try
    for i = 0 to order - 1 do
      for j = 0 to i do
        let rest = ref a.(i).(j) in
        for k = 0 to j - 1 do
          rest := !rest -. (factor.(i).(k) *. factor.(j).(k))
        done;
        if i > j then factor.(i).(j) <- !rest /. factor.(j).(j)
        else if !rest > shift then factor.(i).(i) <- sqrt (!rest -. shift)
        else raise Exit
      done
    done;
    Some factor
  with Exit -> None

(* Powers of two bring the diagonal near 1. The shift is to outweigh the rounding, which leaves a dominant rest. *)
let rounded_factor indices symmetric =
  let listed = Array.of_list indices in
  let halves = Array.map (fun i -> Z.numbits (symmetric i i) / 2) listed in
  let top = 64 + Array.fold_left max 0 halves in
  let scaled p i = Array.mapi (fun q j -> scaled_float (symmetric i j) (halves.(p) + halves.(q))) listed in
  let with_bits bits =
    let shift = ldexp (4. *. float (Array.length listed)) (-min bits 50) in
    let rounded x = Z.of_float (Float.round (ldexp x bits)) in
    let offer factor =
      let by_column row = Piece.by_index indices (Array.map rounded row) in
      let rows = Piece.by_index indices (Array.map by_column factor) in
      let scales = Array.map (fun half -> Z.shift_left Z.one (top - half)) halves in
      ((Piece.by_index indices scales, Z.shift_left Z.one (top - bits)), rows)
    in
    Option.map offer (cholesky (Array.mapi scaled listed) shift)
  in
  (* With 29 bits, the products fit a machine word. *)
  if Array.length listed < smallest_for_a_factor then None else List.find_map with_bits [ 29; 54 ]

let for_checker indices values : Checker.weights =
  let weight = Piece.by_index indices values in
  {
    numerator = (fun i -> Q.num (weight i));
    denominator = (fun i -> Q.den (weight i));
    rounded_factor = rounded_factor indices;
  }

let definite indices values = Checker.PDefinite (for_checker indices values)

(* The inverse weights serve the transpose. *)
let semidefinite (piece : Piece.t) indices values =
  Checker.NodeSemidefinite (for_checker indices (if piece.is_transposed then Array.map Q.inv values else values))
