// Writes samples/data/tied.csv: a dense signal whose coefficients share one size, where two levels beat the lasso.
// Run it with `dotnet fsi samples/make-tied.fsx`. The seed is fixed, so it writes the same file each time.

open System
open System.Globalization
open System.IO

let rows = 270
let features = 300
let noise = 2.0
let random = Random 1

/// A standard normal draw, by the Box–Muller transform.
let normal () : float =
    let radius = sqrt (-2.0 * log (1.0 - random.NextDouble()))
    radius * cos (2.0 * Math.PI * random.NextDouble())

/// Adding zero turns −0 into 0.
let rounded (value: float) : float = Math.Round(value, 2) + 0.0

/// The first half of the coefficients are 1, and the rest are 0. The response is made from the rounded entries.
let line () : string =
    let x = Array.init features (fun _ -> rounded (normal ()))
    let y = Array.sum (Array.take (features / 2) x) + noise * normal ()

    Array.append x [| rounded y |]
    |> Array.map (fun value -> value.ToString CultureInfo.InvariantCulture)
    |> String.concat ","

let header = String.concat "," ([ for j in 1..features -> $"x{j}" ] @ [ "y" ])
let lines = header :: List.init rows (fun _ -> line ())

File.WriteAllText(Path.Combine(__SOURCE_DIRECTORY__, "data", "tied.csv"), String.concat "\n" lines + "\n")
