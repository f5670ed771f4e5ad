namespace Slope.Core.Discovery

open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Problems
open Slope.Core.Posterior

/// All that selection needs besides the response. The many responses of a planted check share it. The columns have
/// mean 0 and variance 1.
[<NoComparison; NoEquality>]
type internal SelectionSetup =
    {
        Design: DesignMatrix
        Family: Family
        /// The slots that every model includes. They are linearly independent.
        Kept: int[]
        KeptBasis: KeptBasis
        /// The principal components that stand for a structure of the rows.
        Structure: Structure.PrincipalComponent[]
        Neighbours: int[][]
        /// A feature's slot and those of its exact copies, in order.
        CopiesOf: int -> int[]
        /// The penalized slots of each cluster.
        Clusters: int[][]
        /// The logarithm of each row's mean square, centred. Noise often grows with it, as with a text's length.
        RowSizes: float[]
        /// The least-squares problem of a response.
        ProblemOf: CancellationToken -> float[] -> Result<RowProblem, SlopeError>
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

    let private copiesOf (design: DesignMatrix) : int -> int[] =
        let sets =
            readOnlyDict
                [
                    for copies in Copies.find 1.0 design.PenalizedSlots design do
                        let slots = Array.sort (Array.map fst copies)
                        for slot in slots -> slot, slots
                ]

        fun slot -> if sets.ContainsKey slot then sets[slot] else [| slot |]

    /// Clusters the columns, and looks for a structure of the rows.
    let create
        (settings: FitSettings)
        (control: Control)
        (cut: float)
        (data: Data)
        (design: DesignMatrix)
        : SelectionSetup =
        let neighbours, keptBasis = Neighbours.find control design, KeptBasis.create design

        let clusters =
            match settings.Groups with
            | Some labels -> ColumnClusters.ofLabels labels design
            | None ->
                ColumnClusters.ofCorrelations control cut neighbours design
                |> ColumnClusters.joinLevels (if cut < 1.0 then data.Categories else [||]) design

        {
            Design = design
            Family = settings.Family
            Kept = independentKept design
            KeptBasis = keptBasis
            Structure = Structure.components control keptBasis clusters design
            Neighbours = neighbours
            CopiesOf = copiesOf design
            Clusters = clusters
            RowSizes = rowSizes design
            ProblemOf =
                RowProblem.forResponses
                    { data with
                        RowOffsets = None
                        Events = None
                    }
                    design
        }
