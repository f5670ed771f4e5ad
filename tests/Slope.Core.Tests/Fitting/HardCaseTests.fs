module Slope.Core.Tests.HardCaseTests

open System
open Expecto
open Slope.Core
open Slope.Core.Tests.Cases

let private tableOf (columns: float[][]) (response: float[]) : Plain.Table =
    {
        Columns = columns
        Response = response
        Weights = Array.create response.Length 1.0
        Offsets = None
    }

let private lasso lambda = ok (Penalty.create lambda Shape.Lasso)

let private twoLevel lambda =
    ok (Penalty.twoLevel lambda (lambda / 3.0) (Split.Top 2))

let private family family =
    { FitSettings.Default with
        Family = family
    }

let private fit = fitWith FitSettings.Default

let private waves rows features =
    Array.init features (fun j ->
        Array.init rows (fun i -> sin (1.0 + float (i * (j + 2)) * 0.7 + float j) * float (1 + j)))

let x = waves 30 8

let signal =
    Array.init 30 (fun i -> x[0][i] - 0.5 * x[1][i] + 0.2 * x[4][i] + cos (float i * 1.3))

/// Those columns with weights and offsets.
let withWeights response =
    { tableOf x response with
        Weights = Array.init 30 (fun i -> float (1 + i % 3))
        Offsets = Some(Array.init 30 (fun i -> 0.1 * float (i % 5)))
    }

let private indicator holds = if holds then 1.0 else 0.0

/// The objective and the number of nonzeros of glmnet 4.1-6 at λ = 0.05 and a threshold of 1e-16, without and with
/// weights and offsets.
let private glmnet =
    [
        Family.Gaussian, id, (0.234240625309, 4), (0.229344191270, 4)
        Family.Binomial, (fun s -> indicator (s > 0.0)), (0.392239235216, 6), (0.408589493361, 6)
        Family.Poisson, (*) 0.6 >> exp >> floor, (0.271596047089, 6), (0.291870340343, 7)
        Family.Multinomial,
        (fun s -> indicator (s > -0.5) + indicator (s > 0.6)),
        (0.746053854271, 10),
        (0.725650355521, 12)
    ]

[<Tests>]
let tests =
    testList
        "Hard cases"
        [
            for kind, respond, plain, weighted in glmnet do
                test $"the {kind} lasso has glmnet's objective" {
                    let table = tableOf x (Array.map respond signal)

                    let heavier = withWeights table.Response

                    let heavier =
                        if kind = Family.Multinomial then
                            { heavier with Offsets = None }
                        else
                            heavier

                    for table, (objective, nonzeros) in [ table, plain; heavier, weighted ] do
                        let fit = fitWith (family kind) (lasso 0.05) (dense table)
                        near 1e-10 objective fit.Objective
                        Expect.equal fit.Terms.Length nonzeros "nonzeros"
                }

            test "the identity design gives the prox" {
                let identity = Array.init 4 (fun j -> Array.init 4 (fun i -> indicator (i = j)))
                let penalty = ok (Penalty.create 1.0 (Shape.Custom [ 1.0; 0.75; 0.5; 0.25 ]))

                let fit =
                    fitWith
                        { FitSettings.Default with
                            Intercept = false
                            Standardize = false
                        }
                        penalty
                        (dense (tableOf identity [| 8.0; 6.0; 4.0; 2.0 |]))

                allNear 1e-9 [| 4.0; 3.0; 2.0; 1.0 |] (Fit.coefficients 0 fit)
            }

            test "one feature, even in two rows, gives the soft threshold" {
                let fit = fit (twoLevel 0.5) (dense (tableOf [| [| 1.0; 5.0 |] |] [| 0.0; 6.0 |]))
                allNear 1e-9 [| (3.0 - 0.5) / 2.0; 3.0 - 3.0 * 1.25 |] [| fit.Terms[0].Coefficient; fit.Intercepts[0] |]
            }

            test "a strength of 0 is least squares where that is unique" {
                let few = Array.take 5 x

                let expected =
                    MathNet.Numerics.Fit.MultiDim(
                        Array.transpose few,
                        signal,
                        true,
                        MathNet.Numerics.LinearRegression.DirectRegressionMethod.QR
                    )

                let actual = fit (lasso 0.0) (dense (tableOf few signal))
                Expect.isTrue actual.Converged "converged"
                allNear 1e-10 expected (Array.append actual.Intercepts (Fit.coefficients 0 actual))
            }

            test "and otherwise an error that says why" {
                let unpenalized settings columns response =
                    Regression.fit settings Control.Default (lasso 0.0) (dense (tableOf columns response))

                fails "41 coefficients to find from 30 rows" (unpenalized FitSettings.Default (waves 30 40) signal)

                fails
                    "linear combination"
                    (unpenalized FitSettings.Default [| x[0]; x[1]; Array.map2 (-) x[0] x[1] |] signal)

                fails
                    "separate"
                    (unpenalized
                        (family Family.Binomial)
                        [| signal |]
                        (signal |> Array.map (fun s -> indicator (s > 0.0))))
            }

            test "duplicate columns are found, and their fit is certified" {
                let data =
                    dense (
                        tableOf
                            [|
                                x[0]
                                x[1]
                                Array.map (fun v -> 3.0 - 2.0 * v) x[0]
                                Array.create 30 0.3
                                x[1]
                            |]
                            signal
                    )

                Expect.equal
                    (ok (Redundancy.find FitSettings.Default data))
                    {
                        Constant = [| 3 |]
                        Duplicates = [| [| 0; 2 |]; [| 1; 4 |] |]
                    }
                    "found"

                Expect.isTrue (fit (twoLevel 0.1) data).Converged "converged"
            }

            test "a constant response gives the intercept alone" {
                for kind, value, intercept in [ Family.Gaussian, 0.1, 0.1; Family.Poisson, 7.0, log 7.0 ] do
                    let data = dense (tableOf x (Array.create 30 value))

                    let path =
                        ok (Regression.path (family kind) PathSettings.Default Control.Default Shape.Uniform data)

                    let tuned =
                        ok (Tuning.run (family kind) TuningSettings.Default Control.Default data)

                    for fit in [ fitWith (family kind) (twoLevel 1e-20) data; Array.last path; tuned.Fit ] do
                        Expect.isTrue (fit.Converged && fit.Terms.Length = 0) $"%A{fit}"
                        near 1e-14 intercept fit.Intercepts[0]
            }

            test "the iteration limit leaves a fit that says so, with its true gap" {
                let settings =
                    { FitSettings.Default with
                        MaxIterations = 1
                    }

                let fit = fitWith settings (twoLevel 0.01) (dense (tableOf x signal))
                let primal, dual, _ = Plain.objectives settings (tableOf x signal) fit
                Expect.isFalse fit.Converged "converged"
                nearRelative 1e-9 ((primal - dual) / primal) fit.RelativeGap
            }

            test "separable classes have a finite fit, and a path that stops early" {
                let data =
                    dense (tableOf (Array.append [| signal |] x) (signal |> Array.map (fun s -> indicator (s > 0.0))))

                Expect.isTrue (fitWith (family Family.Binomial) (twoLevel 1e-7) data).Converged "converged"

                let fits =
                    ok (
                        Regression.path
                            (family Family.Binomial)
                            { PathSettings.Default with
                                MinRatio = Some 1e-8
                            }
                            Control.Default
                            Shape.Lasso
                            data
                    )

                Expect.isLessThan fits.Length 40 "steps"

                fails
                    "separate"
                    (Regression.fit
                        { family Family.Binomial with
                            Keep = [ 0 ]
                        }
                        Control.Default
                        (lasso 0.1)
                        data)

                fails
                    "separate"
                    (Regression.fit
                        { family Family.Binomial with
                            Relax = true
                        }
                        Control.Default
                        (lasso 0.1)
                        data)
            }

            test "counts from 0 to millions, with more features than rows, do not overflow" {
                let counts =
                    signal |> Array.map (fun s -> floor (exp (16.0 * s / Array.max signal)))

                let table = tableOf (waves 30 80) counts

                let fits =
                    ok (
                        Regression.path
                            (family Family.Poisson)
                            { PathSettings.Default with
                                StopEarly = false
                                MinRatio = Some 1e-6
                            }
                            Control.Default
                            (twoLevel 1.0).Shape
                            (dense table)
                    )

                Expect.isTrue (Array.min counts = 0.0 && Array.max counts > 1e6) "the range"
                Expect.all fits _.Converged "converged"

                nearRelative
                    1e-9
                    (Array.average counts)
                    (Array.average (ok (Fit.predict (dense table).Features (Array.last fits))))
            }

            test "a response that does not suit its family, and other bad data, names the cause" {
                let attempt kind response =
                    Regression.fit (family kind) Control.Default (lasso 0.1) (dense (tableOf x response))

                let matrix = ok (Matrix.ofColumns 30 x)
                fails "one class" (attempt Family.Binomial (Array.create 30 1.0))
                fails "negative" (attempt Family.Poisson signal)
                fails "Every count is 0" (attempt Family.Poisson (Array.zeroCreate 30))
                fails "Rescale" (attempt Family.Gaussian (signal |> Array.map ((*) 1e200)))
                fails "30 rows, but 29" (Data.create matrix signal[1..])
                fails "row 4" (Data.create matrix (Array.updateAt 4 nan signal))

                fails
                    "row 3, column 2"
                    (Data.create (ok (Matrix.ofColumns 30 (Array.updateAt 2 (Array.updateAt 3 infinity x[2]) x))) signal)

                fails "negative" (Data.create matrix signal |> Result.bind (Data.withWeights signal))
                fails "must rise" (Matrix.ofSparseColumns 3 [| 0; 2 |] [| 1; 1 |] [| 1.0; 2.0 |])

                fails
                    "at least 2 rows"
                    (Regression.fit
                        FitSettings.Default
                        Control.Default
                        (lasso 0.1)
                        (dense (tableOf [| [| 1.0 |] |] [| 1.0 |])))
            }

            test "a kept column whose first Newton step lands on its optimum does not separate the classes" {
                let y = [| for row in 0..1999 -> float (row % 2) |]

                let size row =
                    if row = 0 then 12.0
                    elif row < 1010 then 1.0
                    else -1.0

                let kept = y |> Array.mapi (fun row value -> size row * (2.0 * value - 1.0))

                let settings =
                    { FitSettings.Default with
                        Family = Family.Binomial
                        Keep = [ 0 ]
                    }

                let other = [| for row in 0..1999 -> sin (float row) |]
                let fit = fitWith settings (lasso 1.0) (dense (tableOf [| kept; other |] y))

                let mean x =
                    1.0 / (1.0 + exp -(fit.Intercepts[0] + fit.Terms[0].Coefficient * x))

                near 1e-6 0.0 (Array.sum (Array.map2 (fun x y -> x * (y - mean x)) kept y))
            }

            test "a group of thousands enters together, though no column could alone" {
                let size = 8000
                let y = [| for row in 1..size -> 1.0 + 0.01 * sin (float row) |]

                let identity =
                    ok (Matrix.ofSparseColumns size [| 0..size |] [| 0 .. size - 1 |] (Array.create size 1.0))

                let penalty =
                    ok (Penalty.twoLevel (1.2 / float size) (0.6 / float size) (Split.Top(size / 2)))

                for groups in [ None; Some [| 1..size |] ] do
                    let settings =
                        { FitSettings.Default with
                            Intercept = false
                            Standardize = false
                            Groups = groups
                        }

                    let fit =
                        ok (Regression.fit settings Control.Default penalty (ok (Data.create identity y)))

                    Expect.isTrue fit.Converged "certified"
                    allNear 1e-4 (Array.create size (Array.average y - 0.9)) (Fit.coefficients 0 fit)
            }

            test "proximal gradient on the user's loss finds the prox, and reports a wrong gradient" {
                let target, penalty =
                    [| 4.0; -4.0; 2.5; 0.1 |], ok (Penalty.twoLevel 4.0 2.0 (Split.Top 1))

                let minimize (direction: float) =
                    let loss (point: float[]) (gradient: float[]) =
                        Array.iteri (fun i value -> gradient[i] <- direction * 50.0 * (value - target[i])) point
                        25.0 * Array.sum (Array.map2 (fun a b -> (a - b) ** 2.0) point target)

                    let prox =
                        ok (ProximalGradient.groupProx (ok (Penalty.create 200.0 penalty.Shape)) [| 1; 1; 1; 1 |])

                    ProximalGradient.minimize
                        { DescentSettings.Default with
                            Tolerance = 1e-10
                        }
                        Control.Default
                        loss
                        prox
                        (Array.zeroCreate 4)

                allNear 1e-8 [| 1.0; -1.0; 0.5; 0.0 |] (ok (minimize 1.0)).Point
                fails "gradient" (minimize -1.0)
                fails "finite" (minimize Double.NaN)
            }
        ]
