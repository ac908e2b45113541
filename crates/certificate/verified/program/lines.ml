(* The lines of a certificate, and their words. *)

exception Not_covered of string

type cursor = { lines : string array; mutable at : int }

let words line =
  let spaced = String.map (function '\t' | '\r' | '\012' -> ' ' | other -> other) line in
  let with_bars_apart = String.concat " | " (String.split_on_char '|' spaced) in
  List.filter (( <> ) "") (String.split_on_char ' ' with_bars_apart)

let peek cursor =
  if cursor.at < Array.length cursor.lines then words cursor.lines.(cursor.at) else failwith "it is cut short"

let take cursor =
  let line = peek cursor in
  cursor.at <- cursor.at + 1;
  line

let unexpected line = failwith (Printf.sprintf "the line %S has no place here" (String.concat " " line))

let number word =
  match String.split_on_char 'p' word with
  | [ fraction; power ] ->
      let power = int_of_string power in
      if power < -65536 || power > 65536 then failwith "a power of two is too large";
      if power >= 0 then Q.mul_2exp (Q.of_string fraction) power else Q.div_2exp (Q.of_string fraction) (-power)
  | _ -> Q.of_string word

let numbers words = Array.map number (Array.of_list words)

(* A certificate counts from 1, and the checker from 0. *)
let index word = int_of_string word - 1

(* The lists of indices between bars. *)
let groups words =
  let add word (current, later) = if word = "|" then ([], current :: later) else (index word :: current, later) in
  let first, later = List.fold_right add words ([], []) in
  first :: later
