/// Seeded files, read as a user would read them.
module Tables

open System
open System.IO
open System.Text
open Slope.Data

/// Columns x1, x2, …, a text column, an exposure and an event, after a response that is written from a linear predictor.
let read features (respond: float -> string) (options: ReadOptions) =
    let random = Random 1

    let header =
        [
            "y"
            yield! List.init features (fun j -> $"x{j + 1}")
            "site"
            "exposure"
            "event"
        ]

    let row index =
        let x = Array.init features (fun _ -> random.NextDouble() - 0.5)
        let response = respond (4.0 * Array.sum x[..3] + random.NextDouble() - 0.5)

        [
            response
            yield! Seq.map string x
            string "abc".[index % 3]
            string (random.NextDouble())
            string (sign (index % 4))
        ]

    let text =
        header :: List.init 90 row |> List.map (String.concat ",") |> String.concat "\n"

    DataFile.Read(new MemoryStream(Encoding.UTF8.GetBytes text), options)

let numbers features =
    read features string (ReadOptions(Target = "y"))
