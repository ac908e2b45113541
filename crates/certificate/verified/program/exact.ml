(* Matrices of fractions, and the graphs of their entries. *)

let is_nonzero x = Q.sign x <> 0
let without indices dropped = List.filter (fun i -> not (List.memq i dropped)) indices
let transpose m = Array.mapi (fun i _ -> Array.map (fun row -> row.(i)) m) m
let submatrix m indices = Array.map (fun i -> Array.map (fun j -> m.(i).(j)) indices) indices
let common_denominator values = Array.fold_left (fun found x -> Z.lcm found (Q.den x)) Z.one values
let matrix_denominator m = Array.fold_left (fun found row -> Z.lcm found (common_denominator row)) Z.one m
let times_whole multiple x = Q.num (Q.mul (Q.of_bigint multiple) x)

(* Solves row r for the variable of column c, in place. *)
let exchange m r c =
  let pivot = m.(r).(c) in
  if not (is_nonzero pivot) then failwith "a pivot is zero";
  let solved = Array.mapi (fun j x -> Q.div (if j = c then Q.one else Q.neg x) pivot) m.(r) in
  let substitute i row =
    let factor = row.(c) in
    if i <> r && is_nonzero factor then (
      row.(c) <- Q.zero;
      Array.iteri (fun j x -> if is_nonzero x then row.(j) <- Q.add row.(j) (Q.mul factor x)) solved)
  in
  m.(r) <- solved;
  Array.iteri substitute m

(* The pivot on i and j, where the entry at (i, i) is zero. *)
let pair_pivot m i j =
  let swap values =
    let old = values.(i) in
    values.(i) <- values.(j);
    values.(j) <- old
  in
  exchange m i j;
  exchange m j i;
  swap m;
  Array.iter swap m

(* The indices that steps from start lead to, with start itself, ascending. *)
let reached is_step indices start =
  let rec visit seen waiting others =
    match waiting with
    | [] -> List.sort compare seen
    | i :: waiting ->
        let near, far = List.partition (is_step i) others in
        visit (i :: seen) (near @ waiting) far
  in
  visit [] [ start ] (without indices [ start ])

let are_linked m i j = is_nonzero m.(i).(j) || is_nonzero m.(j).(i)

let rec independent_blocks m = function
  | [] -> []
  | first :: _ as indices ->
      let block = reached (are_linked m) indices first in
      block :: independent_blocks m (without indices block)

let rec strong_components m = function
  | [] -> []
  | first :: _ as indices ->
      let ahead = reached (fun i j -> is_nonzero m.(i).(j)) indices first in
      let component = reached (fun i j -> is_nonzero m.(j).(i)) ahead first in
      component :: strong_components m (without indices component)
