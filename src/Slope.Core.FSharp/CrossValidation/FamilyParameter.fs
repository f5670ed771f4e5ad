/// Estimates the negative binomial's dispersion, or Tweedie's power. The estimate belongs to the data and not to a penalty,
/// so that all fits of a path or of a tuning have the same loss.
[<RequireQualifiedAccess>]
module Slope.Core.FamilyParameter

open System
open Slope.Core.Numerics
open Slope.Core.Families
open Slope.Core.Fitting
open Slope.Core.CrossValidation

/// With this many rows for each feature, the means come from a fit with no penalty.
[<Literal>]
let private RowsPerFeature = 10

/// The means and the parameter are nearly orthogonal, so few rounds of fitting each given the other are needed.
[<Literal>]
let private MostRounds = 25

/// The rounds end once the parameter changes by less than this share.
[<Literal>]
let private Settled = 1e-6

/// The means of a pilot change little with the parameter, beside the noise of its tuning.
[<Literal>]
let private PilotRounds = 2

/// The power is estimated from at most this many evenly spaced rows, which give it to about 0.003.
[<Literal>]
let private MostRows = 20_000

let private valueOf (family: Family) : float option =
    match family with
    | Family.NegativeBinomial value
    | Family.Tweedie value -> Some value
    | _ -> None

/// The family with the parameter that suits a fit's means best.
let private given (data: Data) (df: float) (fit: Fit) : Family =
    let means = Fit.linearFilled data.X id data.RowOffsets fit |> Array.map exp

    let counts =
        Vectors.normalized (Data.weightsOf data)
        |> Array.map ((*) (float (Data.sampleSize data)))

    if fit.Family.IsTweedie then
        let used = Data.usedRows counts
        let rows = Array.splitInto MostRows used |> Array.map Array.head
        let pick = Data.pickRows rows data

        Family.Tweedie(
            DispersionLikelihood.power
                (pick counts)
                (pick data.Y)
                (pick means)
                (df * float rows.Length / float used.Length)
        )
    else
        Family.NegativeBinomial(DispersionLikelihood.dispersion counts data.Y means df)

/// Alternates between a fit, with its degrees of freedom, and the parameter.
let private alternate
    (rounds: int)
    (data: Data)
    (fitAt: Family -> Result<Fit * float, SlopeError>)
    (start: Family)
    : Result<Family, SlopeError> =
    let next (family: Family, isSettled: bool) : Result<Family * bool, SlopeError> option =
        let update (fit: Fit, df: float) : Family * bool =
            let found = given data df fit
            found, abs (log ((valueOf found).Value / (valueOf family).Value)) < Settled

        if isSettled then
            None
        else
            Some(fitAt family |> Result.map update)

    repeat rounds next (Ok(start, false)) |> Result.map fst

/// The joint maximum of the likelihood over the parameter and all coefficients.
let internal unpenalized (settings: FitSettings) (control: Control) (data: Data) : Result<Family, SlopeError> =
    let fitAt (family: Family) : Result<Fit * float, SlopeError> =
        let plain =
            { settings with
                Family = family
                NonNegative = false
            }

        Unpenalized.fit plain control.Cancellation (Penalty.unchecked 0.0 Shape.Lasso) data
        |> Result.map (fun fit -> fit, 0.0)

    alternate MostRounds data fitAt settings.Family

/// The means come from a cross-validated lasso, whose degrees of freedom are its nonzeros.
let private ofPilot (settings: FitSettings) (control: Control) (data: Data) : Result<Family, SlopeError> =
    let tuning =
        { TuningSettings.Default with
            Shape = Some Shape.Lasso
            Folds = min TuningSettings.Default.Folds (Data.usedRows (Data.weightsOf data)).Length
        }

    let fitAt (family: Family) : Result<Fit * float, SlopeError> =
        let plain =
            { FitChecks.keptOnly settings data with
                Family = family
                Intercept = settings.Intercept
            }

        Tuner.tune (TuningSpec.Of(Ridges.Given [], plain, tuning)) None (Workers.quiet control) data
        |> Result.map (fun tuned ->
            tuned.Chosen.Fit, float (tuned.Chosen.Fit.Terms.Length + Convert.ToInt32 settings.Intercept))

    alternate PilotRounds data fitAt settings.Family

/// The settings' family with its parameter estimated. The parameter that it has is only where the search starts. With ten
/// rows for each feature this is the maximum-likelihood estimate, and with fewer it rests on a cross-validated lasso.
let estimate (settings: FitSettings) (control: Control) (data: Data) : Result<Family, SlopeError> =
    result {
        do!
            require
                (valueOf settings.Family).IsSome
                "family"
                "Only the negative binomial and Tweedie families have a parameter to estimate."

        do! FitChecks.check settings data
        let! _ = FamilyChecks.check settings.Family data

        let isTall =
            RowsPerFeature * data.X.Columns <= Data.sampleSize data
            && float data.X.Columns <= Problems.Factoring.MaxColumns

        match
            (if isTall then
                 Some(unpenalized settings control data)
             else
                 None)
        with
        | Some(Ok family) -> return family
        | _ -> return! ofPilot settings control data
    }
