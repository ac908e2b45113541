(* The command. This file is trusted: it reads the matrix, and says "verified" only if the proved checker accepts. *)

exception Bad_input of string

let is_digits text = text <> "" && String.for_all (fun character -> '0' <= character && character <= '9') text

let is_integer text =
  is_digits text || (String.starts_with ~prefix:"-" text && is_digits (String.sub text 1 (String.length text - 1)))

let entry place word : Checker.q =
  match String.split_on_char '/' word with
  | [ above ] when is_integer above -> { qnum = Z.of_string_base 10 above; qden = Z.one }
  | [ above; below ] when is_integer above && is_digits below && Z.sign (Z.of_string_base 10 below) > 0 ->
      { qnum = Z.of_string_base 10 above; qden = Z.of_string_base 10 below }
  | _ -> raise (Bad_input (Printf.sprintf "%s: %S is no integer or fraction" place word))

let read_lines path =
  let channel = open_in_bin path in
  let rec read lines =
    match input_line channel with
    | line -> read (line :: lines)
    | exception End_of_file -> Array.of_list (List.rev lines)
    | exception Sys_error cause -> raise (Bad_input (path ^ ": " ^ cause))
  in
  read []

let read_matrix path =
  let lines = read_lines path in
  if lines = [||] then raise (Bad_input (path ^ ": it is empty"));
  let row at line =
    let place = Printf.sprintf "%s, line %d" path (at + 1) in
    let words = List.filter (( <> ) "") (String.split_on_char ' ' (String.trim line)) in
    if List.length words <> Array.length lines then raise (Bad_input (place ^ ": the matrix is not square"));
    Array.map (entry place) (Array.of_list words)
  in
  Array.mapi row lines

let in_words (property : Checker.property) (verdict : Checker.verdict) =
  let name = match property with Sufficient -> "sufficient" | Column -> "column" | Row -> "row" | P -> "p" in
  name ^ match verdict with Yes -> " yes" | No -> " no"

(* The translation gets a copy, so it cannot change the matrix that is checked. *)
let outcome matrix certificate =
  let copy = Array.map (Array.map (fun (x : Checker.q) -> Q.make x.qnum x.qden)) matrix in
  try
    let property, verdict, evidence = Translation.translate copy certificate in
    if Checker.accepts (Array.length matrix) (fun i j -> matrix.(i).(j)) property verdict evidence then
      Ok (in_words property verdict)
    else Error "rejected: a step does not hold"
  with
  | Lines.Not_covered what -> Error ("not covered: " ^ what)
  | Failure cause -> Error ("rejected: " ^ cause)
  | Invalid_argument _ | Not_found | Division_by_zero -> Error "rejected: a line does not fit the matrix"

let fail cause =
  prerr_endline ("suffmat-verified: " ^ cause);
  exit 2

let () =
  if Array.length Sys.argv <> 3 then fail "it takes a matrix, as \"suffmat convert\" prints it, and a certificate";
  match outcome (read_matrix Sys.argv.(1)) (read_lines Sys.argv.(2)) with
  | Ok claim -> print_endline ("verified: " ^ claim)
  | Error cause ->
      print_endline cause;
      exit 1
  | exception (Bad_input cause | Sys_error cause) -> fail cause
