module Slope.Core.Tests.CheckpointTests

open Expecto
open Slope.Core
open Slope.Core.CrossValidation
open Slope.Core.Tests.Cases

let private spec = specOf FitSettings.Default TuningSettings.Default

let private table: Plain.Table =
    {
        Columns = [| [| 1.0; 2.0; 4.0 |] |]
        Response = [| 1.0; 0.0; 1.0 |]
        Weights = [| 1.0; 1.0; 1.0 |]
        Offsets = None
    }

let private next = System.Math.BitIncrement

let private shapes =
    [
        Shape.Lasso
        Shape.Uniform
        for value in [ 0.5; next 0.5 ] do
            Shape.TwoLevel(value, Split.Top 1)
            Shape.TwoLevel(0.1, Split.Fraction value)
            Shape.Levels([ value, Split.Top 1 ], 0.1)
            Shape.Levels([ 1.0, Split.Fraction value ], 0.1)
            Shape.Levels([], value)
            Shape.Bh value
            Shape.Gaussian(value, None)
            Shape.Gaussian(value, Some 9)
            Shape.Oscar(value, 1.0)
            Shape.Oscar(1.0, value)
            Shape.Custom [ value ]
    ]

let private models =
    let model = spec.Model

    [
        for family in [ Family.Binomial; Family.Poisson; Family.Multinomial; Family.Gamma ] do
            { model with Family = family }
        for value in [ 1.5; next 1.5 ] do
            { model with
                Family = Family.Tweedie value
            }

            { model with
                Family = Family.NegativeBinomial value
            }
        for ties in [ TieMethod.Efron; TieMethod.Breslow ] do
            { model with Family = Family.Cox ties }
        { model with Intercept = false }
        { model with Standardize = false }
        { model with Keep = [ 0 ] }
        { model with NonNegative = true }
        { model with Groups = Some [| 0 |] }
        { model with Relax = true }
        { model with
            Tolerance = next model.Tolerance
        }
        { model with MaxIterations = 1 }
        { model with Method = Method.Fista }
        { model with Method = Method.Ista }
    ]

[<Tests>]
let tests =
    test "each setting that a path depends on changes the checkpoints' key, to the last bit" {
        let specs =
            [
                spec
                for shape in shapes do
                    { spec with Shape = Some shape }
                for model in models do
                    { spec with Model = model }
                for value in [ 0.5; next 0.5 ] do
                    { spec with Lambdas = [ value ] }
                    { spec with Ratios = [ value ] }

                    { spec with
                        Splits = [ Split.Fraction value ]
                    }

                    { spec with
                        Ridges = Ridges.Given [ value ]
                    }
                { spec with Ridges = Ridges.Auto }
                { spec with Folds = 3 }
                { spec with
                    FoldOf = Some [| 0; 1; 0 |]
                }
                { spec with Metric = Some Metric.Mae }
                { spec with Rule = Rule.Blend }
                { spec with Seed = 2 }
            ]

        let keys = specs |> List.map (fun spec -> Tuner.checkpointKey spec (dense table))
        Expect.equal (List.distinct keys).Length specs.Length "distinct keys"
    }
