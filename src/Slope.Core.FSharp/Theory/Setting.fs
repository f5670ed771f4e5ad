namespace Slope.Core.Theory

open Slope.Core

/// The units of a prior, a penalty's λ and an MSE. σ and τ are the same in both.
[<RequireQualifiedAccess>]
type Units =
    /// The paper's: the entries of X have variance 1/n, and the loss is RSS/2.
    | Paper
    /// A fit's: the columns are standardized, and the loss is RSS/(2n). β = √n·b, and λ(paper) = √n·λ(fit).
    | Fit

/// The size of the data. The theory needs only n/p, but a split that is given as a count needs p, and a fit's units
/// need n.
[<RequireQualifiedAccess>]
type Size =
    /// δ = n/p alone.
    | Delta of delta: float
    /// δ and the number of rows n.
    | DeltaAndRows of delta: float * rows: int
    /// The numbers of rows n and of features p.
    | RowsAndFeatures of rows: int * features: int

/// The signs of the effects that are planted in given columns. The theory itself sees only their sizes.
[<RequireQualifiedAccess>]
type Signs =
    /// Each is + or − with equal chance.
    | Random
    /// Each keeps the sign that the prior gave it.
    | OfPrior

/// The signals that a simulation plants in given columns.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal PlantedSignals =
    /// The setting's number of effects from its prior, at random places.
    | FromPrior of signs: Signs
    /// One draw from the posterior of a response in each run, at its own places and with its own level of noise.
    | FromDraws of draws: SignalDraw[] * response: float[]

/// What is known of the columns.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Dependence =
    | Independent
    | Spectral of spectrum: Spectrum
    | Given of columns: GivenColumns * planted: PlantedSignals

/// A linear model y = Xβ + noise, as n and p grow together. The columns are independent and Gaussian, unless the
/// setting has a spectrum.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type Setting internal (epsilon: float, size: Size, sigma: float, prior: Prior, units: Units, dependence: Dependence) =
    let delta, rows, features =
        match size with
        | Size.Delta delta -> delta, None, None
        | Size.DeltaAndRows(delta, rows) -> delta, Some rows, None
        | Size.RowsAndFeatures(rows, features) -> float rows / float features, Some rows, Some features

    /// ε, the share of the coefficients that are not zero.
    member _.Epsilon: float = epsilon
    /// δ = n/p.
    member _.Delta: float = delta
    /// σ, the standard deviation of the noise.
    member _.Sigma: float = sigma
    /// The distribution of the nonzero coefficients, in the setting's units.
    member _.Prior: Prior = prior
    /// The units of the prior, and of every λ and MSE that goes with this setting.
    member _.Units: Units = units
    /// n, if it is known.
    member _.Rows: int option = rows
    /// p, if it is known.
    member _.Features: int option = features

    /// What multiplies a coefficient or a λ in the setting's units to put it on the paper's scale: 1 or √n.
    member val Scale: float =
        match units, rows with
        | Units.Fit, Some rows -> sqrt (float rows)
        | _ -> 1.0

    /// The spectrum of the columns, if they are not independent.
    member val Spectrum: Spectrum option =
        match dependence with
        | Dependence.Independent -> None
        | Dependence.Spectral spectrum -> Some spectrum
        | Dependence.Given(columns, _) -> Some columns.Spectrum

    member internal _.Size: Size = size
    member internal _.Dependence: Dependence = dependence

    member internal _.Printed: string =
        let columns =
            match dependence with
            | Dependence.Independent -> "independent"
            | Dependence.Spectral spectrum -> string spectrum
            | Dependence.Given(given, _) -> string given

        Summary.lines
            [
                $"epsilon {Summary.number epsilon}, delta {Summary.number delta}, sigma {Summary.number sigma}"
                $"""Prior: {prior}, in {if units.IsFit then "a fit's" else "the paper's"} units"""
                $"Columns: {columns}"
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds settings.
[<RequireQualifiedAccess>]
module Setting =
    let internal checkEpsilon (epsilon: float) : Result<unit, SlopeError> =
        require
            (epsilon >= 1e-50 && epsilon <= 1.0)
            "epsilon"
            $"Epsilon, the share of nonzero coefficients, must be above 0 (1e-50 or more) and at most 1, but it is {show epsilon}."

    let internal checkDelta (delta: float) : Result<unit, SlopeError> =
        require
            (delta >= 1e-12 && delta <= 1e12)
            "delta"
            $"Delta, the rows per feature, must be positive (from 1e-12 to 1e12), but it is {show delta}."

    let private checkSize (units: Units) (size: Size) : Result<unit, SlopeError> =
        let checkCount (name: string) (count: int) =
            requireCount name $"The number of {name}" count

        match size with
        | Size.Delta _ when units = Units.Fit -> invalid "units" "A fit's units need the number of rows."
        | Size.Delta delta -> checkDelta delta
        | Size.DeltaAndRows(delta, rows) -> checkDelta delta |> Result.bind (fun () -> checkCount "rows" rows)
        | Size.RowsAndFeatures(rows, features) ->
            checkCount "rows" rows |> Result.bind (fun () -> checkCount "features" features)

    /// A setting of any size, in either units.
    let sized (units: Units) (epsilon: float) (size: Size) (sigma: float) (prior: Prior) : Result<Setting, SlopeError> =
        result {
            do! checkEpsilon epsilon
            do! checkSize units size

            do!
                require
                    (sigma >= 0.0 && sigma <= 1e50)
                    "sigma"
                    $"Sigma, the noise's standard deviation, must be from 0 to 1e50, but it is {show sigma}."

            return Setting(epsilon, size, sigma, prior, units, Dependence.Independent)
        }

    /// A setting on the paper's scale.
    let create (epsilon: float) (delta: float) (sigma: float) (prior: Prior) : Result<Setting, SlopeError> =
        sized Units.Paper epsilon (Size.Delta delta) sigma prior

    let private having (dependence: Dependence) (prior: Prior) (setting: Setting) : Setting =
        Setting(setting.Epsilon, setting.Size, setting.Sigma, prior, setting.Units, dependence)

    /// The same setting, on columns of which only the spectrum is known. It can be predicted, and not simulated.
    let withSpectrum (spectrum: Spectrum) (setting: Setting) : Setting =
        having (Dependence.Spectral spectrum) setting.Prior setting

    let internal planting (columns: GivenColumns) (planted: PlantedSignals) (setting: Setting) : Setting =
        having (Dependence.Given(columns, planted)) setting.Prior setting

    /// A setting on a user's own columns, for which the theory is an approximation.
    let ofColumns
        (units: Units)
        (signs: Signs)
        (epsilon: float)
        (columns: GivenColumns)
        (sigma: float)
        (prior: Prior)
        : Result<Setting, SlopeError> =
        sized units epsilon (Size.RowsAndFeatures(columns.Rows, columns.Features)) sigma prior
        |> Result.map (planting columns (PlantedSignals.FromPrior signs))

    /// The same setting, with its prior scaled so that the signal explains this share of the response's variance.
    let explaining (share: float) (setting: Setting) : Result<Setting, SlopeError> =
        let square = Prior.meanSquare setting.Prior

        // Each effect's part in the variance of Xβ. If the effects keep their signs, the columns' covariances add to it.
        let dependence, ofEach =
            match setting.Dependence with
            | Dependence.Given(columns, PlantedSignals.FromPrior Signs.OfPrior) ->
                setting.Dependence,
                square * columns.MeanVariance
                + max 0.0 (setting.Epsilon * float columns.Features - 1.0)
                  * columns.MeanCorrelation
                  * pown (Prior.mean setting.Prior) 2
            // Draws from a posterior have sizes of their own, so the scaled prior takes their place.
            | Dependence.Given(columns, _) ->
                Dependence.Given(columns, PlantedSignals.FromPrior Signs.Random), square * columns.MeanVariance
            | other -> other, square

        let variance = setting.Epsilon / setting.Delta * pown setting.Scale 2 * ofEach

        result {
            do! requireProperFraction "explained" "The share explained" share

            do!
                require
                    (setting.Sigma > 0.0)
                    "sigma"
                    "With no noise a signal explains everything. Give a positive sigma."

            let! prior =
                Prior.scaled (setting.Sigma * sqrt (share / (1.0 - share) / variance)) setting.Prior

            return having dependence prior setting
        }
