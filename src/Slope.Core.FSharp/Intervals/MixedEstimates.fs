/// Estimates for correlated columns, by generalized least squares. Each coefficient in turn is a fixed effect, and every
/// other one is a random effect with its own variance. So a feature is adjusted fully for those of large variance, and
/// little for those of small variance. One that a likely neighbour could stand in for gets a wide interval.
/// With infinite variances this is ordinary least squares.
///
/// One factor serves all features. With the Gram matrix G and the ridges R = noise/variance, the joint estimate is
/// (G + R)⁻¹Xᵀy, and each feature's own ridge is then divided out of its estimate.
module internal Slope.Core.Intervals.MixedEstimates

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses

/// The most columns in the factor. The others' effects are taken for more noise.
[<Literal>]
let MostColumns = 2000

/// On wide data the factor has fewer columns, so that its products with the others stay within this many multiply-adds.
[<Literal>]
let private MostProducts = 2e11

[<Literal>]
let private FewestColumns = 200

/// The ridge of a fixed effect, which keeps the factor positive definite among exact copies.
[<Literal>]
let private LeastRidge = 1e-12

/// The ridge of an effect whose variance is 0, as where there is no signal at all.
[<Literal>]
let private MostRidge = 1e3

/// A column is determined by the fixed effects if they leave less than this share of its variance.
[<Literal>]
let private Aliased = 1e-9

/// The variances of the noise and of each slot's standardized coefficient. That of a fixed effect is infinite.
[<NoComparison; NoEquality>]
type Variances = { Noise: float; Effects: float[] }

/// The mixed model's factor, for the slots that are to be `compared` with each other, and those of the largest variances.
[<Sealed>]
type RandomEffects
    (control: Control, design: DesignMatrix, response: float[], variances: Variances option, compared: Set<int>) =
    let rows, count = float (Data.usedRows design.Weights).Length, design.Views.Length

    let effects =
        variances
        |> Option.fold (fun _ given -> given.Effects) (Array.create count infinity)

    let inside, outside =
        let affordable =
            Math.Clamp(int (MostProducts / (float count * rows)), FewestColumns, MostColumns)

        let priorities =
            effects
            |> Array.mapi (fun slot effect -> if compared.Contains slot then infinity else effect)

        let required = (Array.filter Double.IsInfinity priorities).Length

        Array.init count id
        |> Array.sortByDescending (Array.get priorities)
        |> Array.splitAt (min count (max required affordable))

    let places = inside |> Array.mapi (fun place slot -> slot, place) |> dict

    let givenNoise =
        variances
        |> Option.map (fun given -> given.Noise + Array.sumBy (Array.get effects) outside)

    let ridges =
        inside
        |> Array.map (fun slot -> Math.Clamp(defaultArg givenNoise 1.0 / (rows * effects[slot]), LeastRidge, MostRidge))

    let gramWith (others: int[]) : float[][] =
        Gram.firstRows
            control.Cancellation
            inside.Length
            (DesignMatrix.restrictedTo (Array.append inside others) design)

    let factor =
        let gram = gramWith [||]
        Vectors.factorize inside.Length (fun place -> gram[place][0..place]) (Array.get ridges)

    let coefficients = factor.Solve(DesignMatrix.correlations design inside response)

    let residuals =
        Vectors.plus -1.0 (DesignMatrix.product design inside coefficients) response

    let weighted = Vectors.times design.Weights residuals

    /// The variance of an estimate whose column has the information 1. The last factor is 1 for equal weights and for
    /// weights that are precisions, and otherwise it is what the weights cost.
    let unitVariance =
        let meanSquare = Vectors.dot weighted residuals

        let rank =
            Seq.init factor.Size factor.Pivot
            |> Seq.sumBy (fun pivot -> if pivot * pivot > Aliased then 1.0 else 0.0)

        let spare = rows - rank - (if design.IsCentred then 1.0 else 0.0)
        // Where the columns fit the response exactly, the error that remains is that of the least ridge.
        let least =
            LeastRidge * Vectors.dot (Vectors.times design.Weights response) response

        let noise = defaultArg givenNoise (max least (meanSquare * rows / spare))
        noise * Vectors.dot weighted weighted / meanSquare

    /// vᵀ(G + R)⁻¹v, for a vector that is zero before `first`. It overwrites the vector.
    let quadraticForm (first: int) (vector: float[]) : float =
        factor.Forward(vector, first)
        Vectors.dot vector vector

    let estimate (score: float) (information: float) : (float * float) option =
        if information > Aliased then
            Some(score / information, sqrt (unitVariance / information))
        else
            None

    /// The estimate and the standard error of Σ weight·coefficient over some compared slots, unless the
    /// fixed effects leave it undetermined.
    member _.Combination(terms: (int * float)[]) : (float * float) option =
        let length = Vectors.norm (Array.map snd terms)
        let direction = Array.zeroCreate<float> inside.Length

        for slot, weight in terms do
            direction[places[slot]] <- weight / length

        let joint = Vectors.dot direction coefficients

        let ridge =
            1.0
            / (terms
               |> Array.sumBy (fun (slot, weight) -> pown (weight / length) 2 / ridges[places[slot]]))

        let precision =
            1.0
            / quadraticForm (terms |> Array.map (fun (slot, _) -> places[slot]) |> Array.min) direction

        estimate (joint * precision) (precision - ridge)
        |> Option.map (fun (value, error) -> length * value, length * error)

    /// The estimate and the standard error of every slot's standardized coefficient.
    member this.All() : (float * float) option[] =
        let found = Array.zeroCreate count
        let quiet = Workers.quiet control

        Workers.init quiet inside.Length (fun place ->
            found[inside[place]] <- this.Combination [| inside[place], 1.0 |])
        |> ignore

        for block in Array.chunkBySize MostColumns outside do
            let gram, scores = gramWith block, DesignMatrix.correlations design block residuals
            let views = Array.map (Array.get design.Views) block
            let lengths = DesignMatrix.rootMeanSquares design views

            Workers.init quiet block.Length (fun index ->
                let products =
                    Array.init inside.Length (fun place -> gram[place][inside.Length + index])

                let information =
                    pown (lengths[index] * views[index].Scale) 2 - quadraticForm 0 products

                found[block[index]] <- estimate scores[index] information)
            |> ignore

        found
