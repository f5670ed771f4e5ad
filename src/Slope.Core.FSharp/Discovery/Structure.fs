/// The principal components that stand for a structure of the rows, such as populations or batches. A response that
/// differs between populations is correlated with many columns, and none of them is its cause. The sampler may give these
/// components an effect, so that one of them can explain what would otherwise take dozens of false effects.
module internal Slope.Core.Discovery.Structure

open MathNet.Numerics.LinearAlgebra
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Posterior

[<NoComparison; NoEquality>]
type PrincipalComponent =
    {
        /// Its standardized value in each row.
        Values: float[]
        /// It is a sum of the columns, each times its loading over the eigenvalue. This is the largest such coefficient.
        LargestCoefficient: float
    }

/// The leading components that are computed.
[<Literal>]
let private Components = 10

/// Each step of the subspace iteration shrinks a component's error by the ratio of the eigenvalues below it to its own.
[<Literal>]
let private Steps = 5

/// A component must have this many times the largest eigenvalue that independent columns would have, (1 + √(p/n))².
[<Literal>]
let private LeastSpike = 1.5

/// It must also take more than this many clusters to hold nine tenths of its squared loadings. With fewer it describes those columns
/// and not the rows, and it could hide their effects.
[<Literal>]
let private LeastClusters = 20

/// An effect of this many standard errors can be tested.
[<Literal>]
let private TestableZ = 2.0

/// Of a vector that the earlier ones span, less than this share of the length is left.
[<Literal>]
let private Dependent = 1e-7

/// Orthonormal vectors with the same span, apart from the intercept and the kept columns.
let private orthonormal (weights: float[]) (kept: KeptBasis) (vectors: float[][]) : float[][] =
    let add (basis: float[][]) (vector: float[]) : float[][] =
        let left = KeptBasis.residual weights (Array.append kept.Vectors basis) vector
        let length = sqrt (KeptBasis.meanSquare weights left)

        if length > Dependent * sqrt (KeptBasis.meanSquare weights vector) then
            Array.append basis [| left |> Array.map (fun value -> value / length) |]
        else
            basis

    Array.fold add [||] vectors

/// The components, by randomized subspace iteration (Halko, Martinsson and Tropp, 2011).
let components (control: Control) (kept: KeptBasis) (clusters: int[][]) (design: DesignMatrix) : PrincipalComponent[] =
    let slots, rows = Array.init design.PenalizedSlots id, design.Store.Rows
    let orthonormal = orthonormal design.Weights kept
    let loadingsOf = DesignMatrix.correlations design slots
    let random = SeededRandom.stream 0 0

    let step (basis: float[][]) : float[][] option =
        Workers.map (Workers.quiet control) (loadingsOf >> DesignMatrix.product design slots) basis
        |> orthonormal
        |> Some

    let basis =
        Array.init Components (fun _ -> Array.init rows (fun _ -> Variates.normal random))
        |> iterate Steps step

    let least = LeastSpike * pown (1.0 + sqrt (float slots.Length / float rows)) 2

    let ifStructure (values: float[]) : PrincipalComponent option =
        let loadings = loadingsOf values
        let squares = Vectors.times loadings loadings
        let eigenvalue = Array.sum squares

        let needed =
            clusters
            |> Array.map (Array.sumBy (Array.get squares))
            |> Array.sortDescending
            |> Array.scan (+) 0.0
            |> Array.findIndex (fun sum -> sum >= 0.9 * eigenvalue)

        if eigenvalue > least && needed > LeastClusters then
            Some
                {
                    Values = values
                    LargestCoefficient = sqrt (Array.max squares) / eigenvalue
                }
        else
            None

    if basis.Length = 0 then
        [||]
    else
        let loadings = Array.map loadingsOf basis

        Matrix<float>
            .Build.Dense(basis.Length, basis.Length, fun one other -> Vectors.dot loadings[one] loadings[other])
            .Evd(Symmetricity.Symmetric)
            .EigenVectors.ToColumnArrays()
        |> Array.map (Vectors.combine (Array.zeroCreate rows) 1.0 basis)
        |> Array.choose ifStructure

/// The components that may be confounders of a response, given what the kept columns leave of it and its noise. An effect
/// of a component is the same as small effects of all its columns. Where those would be large enough to test one by one,
/// they are the better account, and the component would hide them.
let confounders (response: float[]) (noise: float[]) (found: PrincipalComponent[]) : float[][] =
    found
    |> Array.filter (fun one ->
        one.LargestCoefficient * abs (Vectors.dot response one.Values) < TestableZ * Vectors.norm noise)
    |> Array.map _.Values
