/// Problems that are not made from one response's rows, solved by the ordinary solver.
module Slope.Core.Tests.ProblemTests

open System.Threading
open Expecto
open Slope.Core
open Slope.Core.Families
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Fitting
open Slope.Core.Tests.Cases

let private rows, features = 60, 24

let private tableOf seed =
    table
        {
            Seed = seed
            Rows = rows
            Features = features
            Columns = Normal 0.5
            Weighted = false
            WithOffsets = false
            Settings = FitSettings.Default
            Shape = Shape.Lasso
            Share = 1.0
        }

let private covariance (x: float[]) (y: float[]) =
    Plain.dot x y / float rows - Array.average x * Array.average y

let private shapes = [ Shape.Lasso; Shape.TwoLevel(0.4, Split.Top 5); Shape.Bh 0.2 ]

let private solve (problem: Problem) penalty =
    ok (Fitter.fit problem CancellationToken.None penalty)

/// A Gram matrix of which no entry is stored.
type private GramOnDemand(size: int, entry: int -> int -> float) =
    inherit GramMatrix(size, float size)

    override _.AddColumns(variables, coefficients, target) =
        for i in 0 .. variables.Length - 1 do
            for row in 0 .. size - 1 do
                target[row] <- target[row] + coefficients[i] * entry row variables[i]

    override _.Column(variable, against, destination) =
        for i in 0 .. against.Length - 1 do
            destination[i] <- entry against[i] variable

/// Least squares from n and the means and covariances of the features and then the response.
let private ofStatistics settings (means: float[]) (covariances: float[][]) =
    let deviations = Array.init features (fun j -> sqrt (covariances[j][j]))

    let scaling =
        Standardization.create settings false None means[.. features - 1] deviations

    let views, response = scaling.Views, covariances[features]

    let entry i j =
        views[i].Scale * views[j].Scale * covariances[views[i].Column][views[j].Column]

    let correlations =
        views |> Array.map (fun view -> view.Scale * response[view.Column])

    let newLoss () : ISmoothLoss =
        GramLoss(GramOnDemand(views.Length, entry), correlations, response[features], None)

    { DataFit.create 1 rows newLoss with
        ResponseCentres = [| means[features] |]
    }
    |> Problem.create settings scaling [||]

/// Least squares for several responses: the loss of a row is Σ (yₖ − ηₖ)²/2.
type private MultiGaussian(outputs: int) =
    inherit RowDistribution("Linear", ResponseKind.Numbers)

    let weights (rows: Fitted) =
        Array.concat (Array.create outputs rows.Weights)

    override _.Check _ = Ok outputs
    override _.Means(_, linear, means) = linear.CopyTo(means, 0)

    override _.Hessian rows =
        let diagonal = weights rows

        let apply (change: float[]) (image: float[]) =
            for cell in 0 .. diagonal.Length - 1 do
                image[cell] <- image[cell] + diagonal[cell] * change[cell]

        {
            Apply = System.Action<_, _> apply
            Diagonal = None
        }

    override _.Loss rows =
        Array.map2 (fun y eta -> 0.5 * (y - eta) ** 2.0) rows.Targets rows.Linear
        |> Plain.dot (weights rows)

let private ofResponses settings (data: Data) (responses: float[][]) =
    let design = DesignMatrix.create settings false data
    let centres = Array.map Array.average responses

    let targets =
        Array.map2 (fun centre -> Array.map (fun y -> y - centre)) centres responses
        |> Array.concat

    { RowLoss.dataFit (MultiGaussian responses.Length) data design targets (Array.zeroCreate targets.Length) with
        ResponseCentres = centres
    }
    |> Problem.create settings design.Scaling [||]

/// The primal and dual objectives, when the penalty ranks the lengths of `units` of a features × outputs matrix.
let private objectives (units: float[][] -> float[][]) (table: Plain.Table) (responses: float[][]) (fit: Fit) =
    let residuals = Array.map2 (Array.map2 (-)) responses (Plain.linear table fit)
    let deviations = table.Columns |> Array.map (fun x -> sqrt (covariance x x))

    let lengths cell =
        Array.init features (fun j -> Array.init responses.Length (cell j))
        |> units
        |> Array.map (fun unit -> sqrt (Plain.dot unit unit))

    let sizes = lengths (fun j k -> (Fit.coefficients k fit)[j] * deviations[j])

    let gradients =
        lengths (fun j k -> covariance table.Columns[j] residuals[k] / deviations[j])

    let weights = ok (Penalty.weights sizes.Length fit.Penalty)
    let shrink = 1.0 / max 1.0 (Plain.dualNorm weights gradients)

    let primal =
        Array.sumBy (fun r -> Plain.dot r r) residuals / (2.0 * float rows)
        + Plain.norm weights sizes

    let dual =
        Array.map2 (fun y r -> shrink * covariance y r - shrink * shrink * covariance r r / 2.0) responses residuals

    primal, Array.sum dual

[<Tests>]
let tests =
    let plain = tableOf 1

    let tight =
        { FitSettings.Default with
            Tolerance = 1e-10
        }

    testList
        "A problem without its rows"
        [
            test "least squares from sufficient statistics equals the fit to the rows" {
                let all = Array.append plain.Columns [| plain.Response |]
                let covariances = all |> Array.map (fun x -> Array.map (covariance x) all)

                let forms =
                    [
                        tight
                        { tight with
                            Keep = [ 3 ]
                            Relax = true
                        }
                        { tight with
                            Groups = Some(Array.init features (fun j -> j % 8))
                        }
                    ]

                for settings, shape in List.allPairs forms shapes do
                    let problem = ofStatistics settings (Array.map Array.average all) covariances

                    let penalty =
                        ok (Penalty.create (0.1 * ok (Path.largestLambda shape problem)) shape)

                    let expected, actual = fitWith settings penalty (dense plain), solve problem penalty
                    Expect.isTrue actual.Converged "certified"
                    Expect.isNonEmpty actual.Terms "selects"
                    nearRelative 1e-9 expected.Objective actual.Objective

                    for one, other in
                        Array.zip (Array.head (Plain.linear plain expected)) (Array.head (Plain.linear plain actual)) do
                        Expect.isLessThan (abs (one - other)) 1e-4 "predictions"
            }

            test "several Gaussian responses have a plainly recomputed gap, by features and by coefficients" {
                let responses =
                    Array.init 3 (fun k ->
                        Array.map2 (fun y other -> 5.0 * float k + y + other) plain.Response (tableOf (k + 2)).Response)

                let forms =
                    [
                        Some(Array.init features id), id
                        None, Array.concat >> Array.map Array.singleton
                    ]

                for (groups, units), shape in List.allPairs forms shapes do
                    let problem = ofResponses { tight with Groups = groups } (dense plain) responses

                    let fit =
                        solve problem (ok (Penalty.create (0.1 * ok (Path.largestLambda shape problem)) shape))

                    let primal, dual = objectives units plain responses fit
                    Expect.isTrue fit.Converged "certified"
                    Expect.isNonEmpty fit.Terms "selects"
                    Expect.equal problem.MaxRank (3 * rows) "no output is redundant"
                    nearRelative 1e-9 primal fit.Objective
                    nearRelative 1e-8 primal dual
            }
        ]
