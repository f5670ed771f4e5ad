namespace Slope.Core.Simulation

open System
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Theory

/// The distribution of the entries of X, before they are correlated and scaled.
[<RequireQualifiedAccess>]
type Entries =
    /// Standard normal, as the theory assumes.
    | Gaussian
    /// Student's t with 3 degrees of freedom, divided by √3.
    | T3

/// How the matrix X of a seeded problem is drawn. Start from Default.
type RandomDesign =
    {
        /// The distribution of the entries.
        Entries: Entries
        /// ρ: columns i and j have the correlation ρ^|i − j|.
        Rho: float
    }

    /// Independent Gaussian entries.
    static member Default: RandomDesign =
        {
            Entries = Entries.Gaussian
            Rho = 0.0
        }

/// Data y = Xβ + noise, with the β that made it.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type SeededProblem =
    {
        /// X and y. The entries of X have variance 1/n on the paper's scale, and 1 in a fit's units.
        Data: Data
        /// The true coefficients, in the setting's units.
        Coefficients: float[]
    }

    member internal this.Printed: string =
        let nonzero = this.Coefficients |> Array.filter (fun value -> value <> 0.0)
        $"""{this.Data.Features}, with {Summary.counted nonzero.Length "nonzero coefficient"}"""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Draws problems from a seed.
[<RequireQualifiedAccess>]
module SeededProblem =
    /// The most entries of X: 8 GB.
    [<Literal>]
    let private MostEntries = 1e9

    /// The numbers of rows and features of a setting's problems, or why they cannot be drawn.
    let internal size (design: RandomDesign) (setting: Setting) : Result<int * int, SlopeError> =
        match setting.Dependence, setting.Rows, setting.Features with
        | Dependence.Spectral _, _, _ ->
            invalid "setting" "A simulation needs the columns themselves, and this setting has only their spectrum."
        | Dependence.Given(columns, _), _, _ ->
            require
                (design = RandomDesign.Default)
                "design"
                "Given columns are used as they are, so they take no rho and no kind of entries."
            |> Result.map (fun () -> columns.Rows, columns.Features)
        | _, Some rows, Some features ->
            result {
                do! require (rows >= 2) "rows" $"A simulation needs at least 2 rows, but there is {rows}."

                do!
                    require
                        (float rows * float features <= MostEntries)
                        "features"
                        $"{rows} rows by {features} features is more than the billion entries (8 GB) that a simulation holds."

                do!
                    require
                        (abs design.Rho < 1.0)
                        "rho"
                        $"The correlation rho must lie strictly between -1 and 1, but it is {show design.Rho}."

                return rows, features
            }
        | _ -> invalid "setting" "A simulation needs a setting with its numbers of rows and features."

    /// ε·p, rounded, and at least 1 so that the TPP exists.
    let internal signals (epsilon: float) (features: int) : int =
        max 1 (int (Math.Round(epsilon * float features, MidpointRounding.AwayFromZero)))

    /// The standard deviation of an entry of X: 1/√n on the paper's scale, and 1 in a fit's units.
    let internal entryScale (setting: Setting) (rows: int) : float = setting.Scale / sqrt (float rows)

    let private normals (random: Random) (count: int) : float[] =
        let values = Array.zeroCreate count
        Normal.Samples(random, values, 0.0, 1.0)
        values

    /// t₃/√3 = Z/√χ²₃.
    let private entries (random: Random) (kind: Entries) (rows: int) : float[] =
        match kind with
        | Entries.Gaussian -> normals random rows
        | Entries.T3 ->
            let z = normals random (4 * rows)

            Array.init rows (fun i ->
                z[4 * i]
                / sqrt (pown z[4 * i + 1] 2 + pown z[4 * i + 2] 2 + pown z[4 * i + 3] 2))

    /// xⱼ = ρ·xⱼ₋₁ + √(1 − ρ²)·eⱼ, which multiplies the entries by the triangular root of the AR(ρ) matrix.
    let private columns (random: Random) (design: RandomDesign) (scale: float) (rows: int) (features: int) : float[][] =
        let drawn = Array.zeroCreate<float[]> features

        for j in 0 .. features - 1 do
            let innovation = if j = 0 then 1.0 else sqrt (1.0 - design.Rho * design.Rho)
            drawn[j] <- Array.zeroCreate rows
            Vectors.add (scale * innovation) (entries random design.Entries rows) drawn[j]

            if j > 0 then
                Vectors.add design.Rho drawn[j - 1] drawn[j]

        drawn

    let private coefficients (random: Random) (setting: Setting) (features: int) : float[] =
        let count = signals setting.Epsilon features

        Array.init features (fun j -> if j < count then Prior.draw random setting.Prior else 0.0)
        |> Array.randomShuffleWith random

    /// β for the penalized columns in the setting's units, and σ.
    let private signalOf
        (random: Random)
        (setting: Setting)
        (columns: GivenColumns)
        (planted: PlantedSignals)
        : float[] * float =
        match planted with
        | PlantedSignals.FromPrior signs ->
            coefficients random setting columns.Features
            |> Array.map (fun effect ->
                if effect <> 0.0 && signs.IsRandom && random.Next 2 = 0 then
                    -effect
                else
                    effect),
            setting.Sigma
        | PlantedSignals.FromDraws(draws, _) ->
            let draw, truth =
                Array.randomChoiceWith random draws, Array.zeroCreate columns.Features

            for feature, effect in Array.zip draw.Features draw.Effects do
                truth[columns.Slots[feature]] <- effect / entryScale setting columns.Rows

            truth, draw.Sigma

    /// Plants a signal in given columns: β for the penalized columns, in the setting's units, and y = Xβ + noise.
    let internal plant
        (seed: int)
        (setting: Setting)
        (columns: GivenColumns)
        (planted: PlantedSignals)
        : float[] * float[] =
        let truth, sigma = signalOf (SeededRandom.stream seed 1) setting columns planted

        let slots =
            Array.init truth.Length id |> Array.filter (fun slot -> truth[slot] <> 0.0)

        let toFit = entryScale setting columns.Rows

        let response =
            DesignMatrix.product columns.Design slots (slots |> Array.map (fun slot -> toFit * truth[slot]))

        Vectors.add sigma (normals (SeededRandom.stream seed 2) columns.Rows) response
        truth, response

    let private onColumns
        (seed: int)
        (setting: Setting)
        (columns: GivenColumns)
        (planted: PlantedSignals)
        : SeededProblem =
        let truth, response = plant seed setting columns planted
        let inDataUnits = Array.zeroCreate columns.Design.Store.Count

        Array.take truth.Length columns.Design.Views
        |> Array.iteri (fun slot view ->
            inDataUnits[view.Column] <- truth[slot] * view.Scale * entryScale setting columns.Rows)

        {
            Data =
                { columns.Data with
                    X = Matrix columns.Design.Store
                    Y = response
                    Incomplete = [||]
                }
            Coefficients = inDataUnits
        }

    let private onRandom
        (design: RandomDesign)
        (seed: int)
        (setting: Setting)
        (rows: int, features: int)
        : Result<SeededProblem, SlopeError> =
        result {
            let x =
                columns (SeededRandom.stream seed 0) design (entryScale setting rows) rows features

            let truth = coefficients (SeededRandom.stream seed 1) setting features

            let noise =
                normals (SeededRandom.stream seed 2) rows |> Array.map ((*) setting.Sigma)

            let! matrix = Matrix.ofColumns rows x
            let! data = Data.create matrix (Vectors.combine noise 1.0 x truth)
            return { Data = data; Coefficients = truth }
        }

    /// The problem of a seed. Exactly ε·p coefficients, rounded, are drawn from the prior, at random places.
    /// X, β and the noise have a stream each, so a change of σ or of the prior leaves X as it was.
    /// A setting with given columns has those as X, and the coefficients are in their units.
    let draw (design: RandomDesign) (seed: int) (setting: Setting) : Result<SeededProblem, SlopeError> =
        size design setting
        |> Result.bind (fun shape ->
            match setting.Dependence with
            | Dependence.Given(columns, planted) -> Ok(onColumns seed setting columns planted)
            | _ -> onRandom design seed setting shape)

    /// The paper's model: no intercept, and the columns as they are.
    let internal asDrawn (tolerance: float) : FitSettings =
        { FitSettings.Default with
            Intercept = false
            Standardize = false
            Tolerance = tolerance
        }
