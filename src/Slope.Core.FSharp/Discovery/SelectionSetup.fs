namespace Slope.Core.Discovery

open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Problems

/// All that selection needs besides the response. The many responses of a planted check share it. The columns have
/// mean 0 and variance 1.
[<NoComparison; NoEquality>]
type internal SelectionSetup =
    {
        Design: DesignMatrix
        IsBinary: bool
        Offsets: float[]
        /// The slots that every model includes. They are linearly independent.
        Kept: int[]
        /// The penalized slots of each cluster.
        Clusters: int[][]
        /// The logarithm of each row's mean square, centred. Noise often grows with it, as with a text's length.
        RowSizes: float[]
        /// The least-squares problem of a response.
        ProblemOf: CancellationToken -> float[] -> Result<RowProblem, SlopeError>
        /// The penalty that proposes columns to the search, with its λ in standard errors of a coefficient.
        Screen: Penalty
    }

    member this.Rows: int = this.Design.Store.Rows

module internal SelectionSetup =
    /// Keeps the logarithm finite for a row at the columns' means.
    [<Literal>]
    let private LeastRowSize = 1e-3

    /// The kept slots, less those that the earlier ones determine.
    let independentKept (design: DesignMatrix) : int[] =
        let kept = [| design.PenalizedSlots .. design.Views.Length - 1 |]

        let correlationsOf =
            Array.get kept
            >> DesignMatrix.column design
            >> DesignMatrix.correlations design kept

        let model = Tableau(correlationsOf, Array.zeroCreate kept.Length, 0.0)
        model.AddIndependent(Array.init kept.Length id)
        [| for index in model.Members -> kept[index] |]

    let private rowSizes (design: DesignMatrix) : float[] =
        let squares = Array.zeroCreate design.Store.Rows

        for slot in 0 .. design.PenalizedSlots - 1 do
            let column = DesignMatrix.column design slot
            Vectors.add (1.0 / float design.PenalizedSlots) (Vectors.times column column) squares

        let sizes = squares |> Array.map (max LeastRowSize >> log)
        let mean = Array.average sizes
        sizes |> Array.map (fun size -> size - mean)

    let create
        (screen: Penalty)
        (family: Family)
        (data: Data)
        (design: DesignMatrix)
        (kept: int[])
        (clusters: int[][])
        : SelectionSetup =
        {
            Design = design
            IsBinary = family = Family.Binomial
            Offsets = data.RowOffsets |> Option.defaultWith (fun () -> Array.zeroCreate data.X.Rows)
            Kept = kept
            Clusters = clusters
            RowSizes = rowSizes design
            ProblemOf = RowProblem.forResponses { data with RowOffsets = None } design
            Screen = screen
        }
