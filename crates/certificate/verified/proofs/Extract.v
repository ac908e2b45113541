(* Turns the checker into OCaml. Everything in this file is trusted.

   The three libraries map Booleans, lists and options to OCaml's, indices to its int, and integers to Zarith's. *)

Require Import ZArith ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZBigInt.
From Suffmat Require Import Claims.

Extract Inlined Constant Nat.eqb => "Int.equal".

(* Asking either table for an index that it does not hold raises an exception, so nothing is accepted. *)
Extract Constant row_table => "fun indices f ->
  let entries = Array.make (1 + List.fold_left Int.max 0 indices) None in
  List.iter (fun i -> entries.(i) <- Some (f i)) indices;
  fun i -> Option.get entries.(i)".

Extract Constant table => "fun indices f ->
  let listed = Array.of_list indices in
  let place = Array.make (1 + Array.fold_left Int.max 0 listed) (-1) in
  Array.iteri (fun at i -> place.(i) <- at) listed;
  let entries = Array.map (fun i -> Array.map (f i) listed) listed in
  fun i j -> entries.(place.(i)).(place.(j))".

Extraction Blacklist List Nat.
Extraction "checker.ml" accepts.

Print Assumptions the_checker_is_sound.
