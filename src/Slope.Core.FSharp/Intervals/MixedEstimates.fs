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

/// A solved mixed model: the slots in its factor, their joint coefficients, and how many of them are independent.
[<NoComparison; NoEquality>]
type JointFit =
    {
        Slots: int[]
        Coefficients: float[]
        Rank: float
    }

/// The equations G·b = c of least squares, or of a likelihood's quadratic expansion.
[<NoComparison; NoEquality>]
type NormalEquations =
    {
        /// The numbers of observations and of slots.
        Rows: float
        Count: int
        /// The time of one entry of G, in the multiply-adds of a blocked matrix product.
        Cost: float
        /// The rows of G for some slots: first in their own columns, and then in those of some others.
        Products: int[] -> int[] -> float[][]
        Diagonal: int[] -> float[]
        /// Some entries of c.
        RightSide: int[] -> float[]
        /// The variance of an estimate whose column has the information 1, given any known variance of the noise.
        UnitVariance: float option -> JointFit -> float
    }

/// Those of least squares, for a response that is centred if the design is.
let leastSquares (control: Control) (design: DesignMatrix) (response: float[]) : NormalEquations =
    let rows = float (Data.usedRows design.Weights).Length

    // The last factor is 1 for equal weights and for weights that are precisions, and otherwise it is what the weights cost.
    let unitVariance (givenNoise: float option) (joint: JointFit) : float =
        let residuals =
            Vectors.plus -1.0 (DesignMatrix.product design joint.Slots joint.Coefficients) response

        let weighted = Vectors.times design.Weights residuals
        let meanSquare = Vectors.dot weighted residuals
        let spare = rows - joint.Rank - (if design.IsCentred then 1.0 else 0.0)

        // Where the columns fit the response exactly, the error that remains is that of the least ridge.
        let least = LeastRidge * KeptBasis.meanSquare design.Weights response
        let noise = defaultArg givenNoise (max least (meanSquare * rows / spare))
        noise * Vectors.dot weighted weighted / meanSquare

    let diagonal (slots: int[]) : float[] =
        let views = Array.map (Array.get design.Views) slots

        DesignMatrix.rootMeanSquares design views
        |> Array.mapi (fun index size -> pown (size * views[index].Scale) 2)

    {
        Rows = rows
        Count = design.Views.Length
        Cost = rows
        Products =
            fun slots others ->
                Gram.firstRows
                    control.Cancellation
                    slots.Length
                    (DesignMatrix.restrictedTo (Array.append slots others) design)
        Diagonal = diagonal
        RightSide = fun slots -> DesignMatrix.correlations design slots response
        UnitVariance = unitVariance
    }

/// The equations of some slots alone, renumbered from 0.
let restrict (slots: int[]) (equations: NormalEquations) : NormalEquations =
    let original = Array.map (Array.get slots)

    { equations with
        Count = slots.Length
        Products = fun own others -> equations.Products (original own) (original others)
        Diagonal = original >> equations.Diagonal
        RightSide = original >> equations.RightSide
    }

/// The mixed model's factor, for the slots that are to be `compared` with each other, and those of the largest variances.
[<Sealed>]
type RandomEffects(control: Control, equations: NormalEquations, variances: Variances option, compared: Set<int>) =
    let rows, count = equations.Rows, equations.Count

    let effects =
        variances
        |> Option.fold (fun _ given -> given.Effects) (Array.create count infinity)

    let inside, outside =
        let affordable =
            Math.Clamp(int (MostProducts / (float count * equations.Cost)), FewestColumns, MostColumns)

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

    let factor =
        let gram = equations.Products inside [||]
        Vectors.factorize inside.Length (fun place -> gram[place][0..place]) (Array.get ridges)

    let coefficients = factor.Solve(equations.RightSide inside)

    let unitVariance =
        equations.UnitVariance
            givenNoise
            {
                Slots = inside
                Coefficients = coefficients
                Rank =
                    Seq.init factor.Size factor.Pivot
                    |> Seq.sumBy (fun pivot -> if pivot * pivot > Aliased then 1.0 else 0.0)
            }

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
            let gram, diagonal = equations.Products inside block, equations.Diagonal block
            let rightSide = equations.RightSide block

            Workers.init quiet block.Length (fun index ->
                let products =
                    Array.init inside.Length (fun place -> gram[place][inside.Length + index])

                let score = rightSide[index] - Vectors.dot products coefficients
                found[block[index]] <- estimate score (diagonal[index] - quadraticForm 0 products))
            |> ignore

        found
