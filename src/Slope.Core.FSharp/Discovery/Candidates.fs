namespace Slope.Core.Discovery

open System.Threading
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Problems

/// All that selection needs besides the response, so the responses of a check share it. Columns have mean 0 and
/// variance 1.
[<NoComparison; NoEquality>]
type internal Candidates =
    {
        Design: DesignMatrix
        IsBinary: bool
        Offsets: float[]
        /// The kept slots, less those that the earlier ones determine.
        Kept: int[]
        /// The penalized slots of each cluster.
        Clusters: int[][]
        /// The logarithm of each row's mean square, centred. Noise often grows with it, as with a text's length.
        RowSizes: float[]
        /// The least-squares problem of a response.
        ProblemOf: CancellationToken -> float[] -> Result<RowProblem, SlopeError>
        /// The penalty that proposes columns to the search, with its strength in standard errors.
        Screen: Penalty
    }

    member this.Rows: int = this.Design.Store.Rows

module internal Candidates =
    /// A column of which others leave less than this share of the variance depends on them.
    [<Literal>]
    let LeastIndependence = 1e-8

    /// Keeps the logarithm finite for a row at the columns' means.
    [<Literal>]
    let private LeastRowSize = 1e-3

    let independentKept (design: DesignMatrix) : int[] =
        let basis = ResizeArray<float[]>()

        [| design.PenalizedSlots .. design.Views.Length - 1 |]
        |> Array.filter (fun slot ->
            let rest = DesignMatrix.column design slot

            for earlier in basis do
                Vectors.add (-Vectors.dot earlier rest / Vectors.dot earlier earlier) earlier rest

            let isNew = Vectors.dot rest rest > LeastIndependence * float rest.Length

            if isNew then
                basis.Add rest

            isNew)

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
        : Candidates =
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
