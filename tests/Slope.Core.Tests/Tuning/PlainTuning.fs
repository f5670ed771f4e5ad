/// Cross-validation with no shortcut: every shape at every strength, on copies of each fold's rows, to a tight gap.
module Slope.Core.Tests.PlainTuning

open Slope.Core
open Slope.Core.Tests.Cases

let private rowsOf (rows: int[]) (table: Plain.Table) : Plain.Table =
    let pick (values: float[]) = Array.map (Array.get values) rows

    {
        Columns = Array.map pick table.Columns
        Response = pick table.Response
        Weights = pick table.Weights
        Offsets = Option.map pick table.Offsets
    }

/// The weighted mean deviance, by its definition.
let private deviance (table: Plain.Table) (fit: Fit) =
    let y, mu = Plain.targets table fit, Plain.means fit.Family (Plain.linear table fit)

    let surprise y mu =
        if y > 0.0 then y * log (y / mu) else 0.0

    let ofCell y mu =
        match fit.Family with
        | Family.Gaussian -> (y - mu) * (y - mu)
        | Family.Binomial -> 2.0 * (surprise y mu + surprise (1.0 - y) (1.0 - mu))
        | _ -> 2.0 * (surprise y mu - y + mu)

    (Array.map2 (fun y mu -> Plain.dot table.Weights (Array.map2 ofCell y mu)) y mu
     |> Array.sum)
    / Array.sum table.Weights

/// At each of some falling strengths, the mean deviance of the held-out rows, and the most that a fold leaves unexplained.
let private scoredPath (settings: FitSettings) (foldOf: int[]) (table: Plain.Table) shape (strengths: float list) =
    let path =
        { PathSettings.Default with
            Lambdas = strengths
        }

    let inFold fold =
        let held, fitted =
            Array.init foldOf.Length id |> Array.partition (fun row -> foldOf[row] = fold)

        let test = rowsOf held table

        ok (Regression.path { settings with Tolerance = 1e-8 } path Control.Default shape (dense (rowsOf fitted table)))
        |> Array.map (fun fit ->
            deviance test fit * Array.sum test.Weights / Array.sum table.Weights, 1.0 - fit.Explained)

    Array.init (Array.max foldOf + 1) inFold
    |> Array.reduce (Array.map2 (fun (score, left) (other, otherLeft) -> score + other, max left otherLeft))

let scores settings foldOf table shape strengths =
    scoredPath settings foldOf table shape strengths |> Array.map fst

/// The default grid's shapes, as the manual gives them.
let private shapes (settings: FitSettings) (table: Plain.Table) =
    let outputs = if settings.Family = Family.Multinomial then 3 else 1
    let size = float (min table.Response.Length (table.Columns.Length * outputs))

    Shape.Lasso
    :: List.distinct
        [
            for ratio in [ 0.03; 0.15; 0.5 ] do
                for share in [ 0.02; 0.1; 0.4 ] do
                    Shape.TwoLevel(ratio, Split.Top(max 1 (int (share * size + 0.5))))
        ]

/// The least score of the null model and of every shape, at 12 strengths to each of this many factors of ten.
let best (decades: int) (settings: FitSettings) (foldOf: int[]) (table: Plain.Table) =
    let largest shape =
        ok (Regression.largestLambda settings shape (dense table))

    let anchor = largest Shape.Lasso

    let strengths shape =
        let selects = 0.999999 * largest shape

        List.init (12 * (decades + 3)) (fun step -> anchor * 10.0 ** (float (36 - step) / 12.0))
        |> List.filter (fun strength -> strength < selects)

    // The manual ends the grid here. If the held-out classes are separated too, their score falls for ever and has no best.
    let isSeparated unexplained =
        unexplained < 1e-4
        && (settings.Family = Family.Binomial || settings.Family = Family.Multinomial)

    shapes settings table
    |> Seq.collect (fun shape -> scoredPath settings foldOf table shape (1e30 :: strengths shape))
    |> Seq.filter (snd >> isSeparated >> not)
    |> Seq.map fst
    |> Seq.filter System.Double.IsFinite
    |> Seq.min
