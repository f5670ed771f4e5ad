/// The parts of the short texts that results print as: by ToString, with %A and in F# Interactive. They read the same
/// in every locale.
module internal Slope.Core.Summary

open System
open System.Globalization

/// The most rows that one list takes in a summary.
[<Literal>]
let Listed = 8

/// A number to some significant digits. One with that many digits or more before its point is written as a whole
/// number, as 123457 in place of 1.235e+05, unless it reaches `exponentFrom`.
let significant (digits: int) (exponentFrom: float) (value: float) : string =
    let isWhole = abs value < exponentFrom && abs value >= pown 10.0 (digits - 1)
    // Adding zero turns −0 into 0.
    (value + 0.0).ToString((if isWhole then "F0" else $"g{digits}"), CultureInfo.InvariantCulture)

let number (value: float) : string = significant 4 1e9 value

let rough (value: float) : string = significant 2 1e9 value

let optional (value: float option) : string =
    Option.fold (fun _ present -> number present) "-" value

let percent (share: float) : string =
    (100.0 * share).ToString("F1", CultureInfo.InvariantCulture) + "%"

let withError (mean: float) (error: float) : string = $"{number mean} ± {rough error}"

let whole (amount: int64) : string =
    amount.ToString("N0", CultureInfo.InvariantCulture)

let count (amount: int64) (noun: string) : string =
    whole amount + " " + noun + (if amount = 1L then "" else "s")

let counted (amount: int) (noun: string) : string = count (int64 amount) noun

/// The end of a list that leaves some items out.
let andMore (others: int) : string = $"and {whole (int64 others)} more"

/// A user's text with its control characters and bidirectional overrides escaped, so that printing it is safe.
let plain (text: string) : string =
    let drives (letter: char) : bool =
        Char.IsControl letter
        || (letter >= '\u2028' && letter <= '\u202E')
        || (letter >= '\u2066' && letter <= '\u2069')

    let escaped (letter: char) : string =
        if drives letter then
            $"\\u{int letter:x4}"
        else
            string letter

    if String.exists drives text then
        String.collect escaped text
    else
        text

/// Long enough for a penalty. One long name would otherwise widen every row.
[<Literal>]
let private LongestCell = 64

let private shortened (text: string) : string =
    if text.Length > LongestCell then
        text.Substring(0, LongestCell - 3) + "..."
    else
        text

/// Aligned columns: the first to the left, and the others to the right.
let table (rows: string[] seq) : string seq =
    let cells = rows |> Seq.map (Array.map (plain >> shortened)) |> Array.ofSeq

    let widths =
        cells |> Array.transpose |> Array.map (Array.map String.length >> Array.max)

    let pad (column: int) (cell: string) : string =
        if column = 0 then
            cell.PadRight widths[0]
        else
            cell.PadLeft widths[column]

    cells
    |> Seq.map (fun row -> (Array.mapi pad row |> String.concat "  ").TrimEnd())

/// A table of the first rows, and the number of the others. With no rows it is nothing.
let firstRows (header: string[]) (row: 'T -> string[]) (items: 'T[]) : string seq =
    seq {
        if items.Length > 0 then
            yield! table [ header; yield! items |> Seq.truncate Listed |> Seq.map row ]

        if items.Length > Listed then
            andMore (items.Length - Listed)
    }

/// Evenly spaced items, with both ends, if there are more than a summary holds.
let spaced (items: 'T[]) : 'T[] =
    let most = 12

    if items.Length <= most then
        items
    else
        Array.init most (fun index -> items[int (round (float index * float (items.Length - 1) / float (most - 1)))])

/// The first few of some values, on one line.
let firstFew (values: string seq) : string =
    let first = Seq.truncate (Listed + 1) values |> Array.ofSeq

    String.concat ", " (first |> Seq.truncate Listed |> Seq.map shortened)
    + (if first.Length > Listed then ", ..." else "")

let certificate (converged: bool) (gap: float) : string =
    (if converged then "gap " else "NOT CONVERGED, gap ") + rough gap

/// Joins the lines of a summary, indented as F# Interactive indents a value.
let lines (parts: string seq) : string =
    parts |> Seq.map plain |> String.concat "\n  "
