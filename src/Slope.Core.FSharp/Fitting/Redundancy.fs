namespace Slope.Core

open Slope.Core.Scaling

/// The columns that carry nothing of their own.
[<StructuredFormatDisplay("{Printed}")>]
type Redundancy =
    {
        /// The columns that do not vary, whose coefficients are 0.
        Constant: int[]
        /// Sets of columns that are equal but for a shift, a scale or a sign. How a fit splits a coefficient between
        /// such copies may not be unique.
        Duplicates: int[][]
    }

    member internal this.Printed: string =
        let few (columns: int[]) : string =
            $"[{Summary.firstFew (Seq.map string columns)}]"

        Summary.lines
            [
                $"""{Summary.counted this.Constant.Length "constant column"}: {few this.Constant}"""
                $"""{Summary.counted this.Duplicates.Length "set"} of duplicates: {Summary.firstFew (Seq.map few this.Duplicates)}"""
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Finds redundant columns.
[<RequireQualifiedAccess>]
module Redundancy =
    /// Compares the columns by their products with two random vectors.
    let find (settings: FitSettings) (data: Data) : Result<Redundancy, SlopeError> =
        FitChecks.check settings data
        |> Result.map (fun () ->
            let used = DesignMatrix.create { settings with Groups = None } false data

            let design =
                if settings.Standardize then
                    used
                else
                    DesignMatrix.create
                        { settings with
                            Groups = None
                            Standardize = true
                        }
                        false
                        data

            let isConstant = Array.create data.X.Columns true
            used.Views |> Array.iter (fun view -> isConstant[view.Column] <- false)

            {
                Constant = Array.init isConstant.Length id |> Array.filter (Array.get isConstant)
                Duplicates =
                    Copies.find 1.0 design.Views.Length design
                    |> Array.map (Array.map (fun (slot, _) -> design.Views[slot].Column) >> Array.sort)
                    |> Array.sortBy Array.head
            })
