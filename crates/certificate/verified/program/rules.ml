(* Turns a rule of structure into what is proved: weights, hidden dominance, total nonnegativity or all the minors. *)

type t = Weights of Q.t array | Proof_of_p of Checker.p_proof

let largest_enumerated = 20

let or_ones (piece : Piece.t) words =
  if words = [] then Array.make (List.length piece.indices) Q.one else Lines.numbers words

let on_side side proof = Proof_of_p (if side = "columns" then Checker.PTranspose proof else proof)

(* Undoing the twist scales the rows of X and BX, and negates some rows with their columns. No slack changes sign. *)
let hidden (piece : Piece.t) x =
  let twist = Array.map (Array.get piece.twist) (Array.of_list piece.indices) in
  let untwisted i j entry = Q.div (if Q.sign twist.(j) < 0 then Q.neg entry else entry) twist.(i) in
  let x = Array.mapi (fun i -> Array.mapi (untwisted i)) x in
  let whole = Exact.times_whole (Exact.matrix_denominator x) in
  let place = Piece.place piece in
  Checker.PHidden (fun i j -> whole x.(place i).(place j))

let comparison = Array.mapi (fun i -> Array.mapi (fun j x -> if i = j then x else Q.neg (Q.abs x)))
let times m u = Array.map (fun row -> Array.fold_left Q.add Q.zero (Array.map2 Q.mul row u)) m

(* Lowering u at a row with slack gives some to each row that sees it. So slack fills an irreducible matrix. *)
let spread_slack comparison u slacks =
  let lower i =
    let room = Q.div slacks.(i) comparison.(i).(i) in
    let bits = Z.numbits (Q.num room) - Z.numbits (Q.den room) - 2 in
    let step = if bits >= 0 then Q.mul_2exp Q.one bits else Q.div_2exp Q.one (-bits) in
    u.(i) <- Q.sub u.(i) step;
    Array.iteri (fun k row -> slacks.(k) <- Q.sub slacks.(k) (Q.mul row.(i) step)) comparison
  in
  let rec spread waiting =
    match List.find_opt (fun i -> Q.sign slacks.(i) > 0) waiting with
    | Some i when not (Array.for_all Exact.is_nonzero slacks) ->
        lower i;
        spread (Exact.without waiting [ i ])
    | _ -> ()
  in
  spread (List.init (Array.length u) Fun.id)

let left_null_vector m =
  let pivoted = Exact.transpose m in
  let last = Array.length m - 1 in
  for i = 0 to last - 1 do
    Exact.exchange pivoted i i
  done;
  Array.mapi (fun i row -> if i = last then Q.one else row.(last)) pivoted

let dominant piece side u =
  let block = Piece.block piece in
  let comparison = comparison (if side = "columns" then Exact.transpose block else block) in
  let slacks = times comparison u in
  if Array.exists Exact.is_nonzero slacks then (
    spread_slack comparison u slacks;
    on_side side (hidden piece (Array.mapi (fun i _ -> Array.mapi (fun j x -> if i = j then x else Q.zero) u) u)))
  else
    let weights = Array.map2 Q.div (left_null_vector comparison) u in
    Weights (if side = "columns" then Array.map Q.inv weights else weights)

(* The weights that give each pair of entries the same size. *)
let acyclic piece =
  let b = Piece.block piece in
  let weights = Array.map (fun _ -> Q.zero) b in
  let rec visit i weight =
    weights.(i) <- weight;
    for j = 0 to Array.length b - 1 do
      if Q.sign weights.(j) = 0 && Exact.is_nonzero b.(i).(j) && Exact.is_nonzero b.(j).(i) then
        visit j (Q.mul weight (Q.abs (Q.div b.(i).(j) b.(j).(i))))
    done
  in
  visit 0 Q.one;
  Weights weights

(* The sweep that clears a column below the diagonal, and leaves each row that it changes without a common factor. *)
let clearing order column entries : Checker.sweep =
  let is_changed i = i > column && Z.sign (entries i column) <> 0 in
  let kept i = if is_changed i then entries (i - 1) column else Z.one in
  let taken i = if is_changed i then entries i column else Z.zero in
  let result i j = Z.sub (Z.mul (kept i) (entries i j)) (Z.mul (taken i) (entries (i - 1) j)) in
  let divisor i = if is_changed i then List.fold_left Z.gcd Z.zero (List.init order (result i)) else Z.one in
  { kept; taken; divisor }

let nonnegative (piece : Piece.t) words =
  let order = List.length piece.indices in
  let negated, places =
    match Lines.groups words with
    | [ negated; places ] -> (negated, Array.of_list places)
    | groups -> (List.hd groups, Array.init order Fun.id)
  in
  let names = Array.map (Piece.name piece) places in
  let sign p = Z.of_int (Q.sign piece.twist.(names.(p)) * if List.mem places.(p) negated then -1 else 1) in
  let sweep column rest = Checker.Sweep (clearing order column, rest) in
  let sweeps = List.fold_right sweep (List.init (order - 1) Fun.id) in
  Checker.PNonnegative (Array.get names, sign, sweeps (ByColumns (sweeps Diagonal)))

let read (piece : Piece.t) cursor =
  let order = List.length piece.indices in
  let row _ = match Lines.take cursor with "x" :: words -> Lines.numbers words | line -> Lines.unexpected line in
  match Lines.take cursor with
  | [ "psd" ] -> Weights (or_ones piece [])
  | "weights" :: words -> Weights (or_ones piece words)
  | "dominant" :: side :: words -> dominant piece side (or_ones piece words)
  | [ "hidden"; side ] -> on_side side (hidden piece (Array.init order row))
  | "nonnegative" :: words -> Proof_of_p (nonnegative piece words)
  | [ "acyclic" ] -> acyclic piece
  | "lowered" :: _ when order > largest_enumerated ->
      raise (Lines.Not_covered (Printf.sprintf "the rule \"lowered\" above order %d" largest_enumerated))
  | [ "minors" ] | "lowered" :: _ -> Proof_of_p PEnumerate
  | line -> Lines.unexpected line
