namespace Slope.Core.Solvers

open System
open System.Collections.Generic

/// A working set in which the copies of a column are one variable. The loss cannot tell copies apart, so coordinate
/// descent would take thousands of sweeps to divide a coefficient among them. By convexity, equal parts are as good as
/// any. `labels` are those of `Copies.labels`. Under the sign constraint, copies of opposite sign stay apart.
[<Sealed>]
type internal MergedCopies(labels: int[], nonNegative: bool, variables: int[]) =
    /// Each variable's merged variable.
    let owners = Array.zeroCreate<int> variables.Length

    /// Each variable's sign against the first of its copies.
    let signs = Array.create variables.Length 1.0
    let firsts = ResizeArray<int> variables.Length
    let counts = ResizeArray<float> variables.Length

    do
        let known = Dictionary<int, int>()

        for index in 0 .. variables.Length - 1 do
            let label =
                if variables[index] < labels.Length then
                    labels[variables[index]]
                else
                    0

            let key = if nonNegative then label else abs label

            if label = 0 || known.TryAdd(key, firsts.Count) then
                owners[index] <- firsts.Count
                firsts.Add index
                counts.Add 1.0
            else
                let owner = known[key]
                owners[index] <- owner
                signs[index] <- float (sign label * sign labels[variables[firsts[owner]]])
                counts[owner] <- counts[owner] + 1.0

    /// The index in the working set of each merged variable's first copy.
    member val Firsts: int[] = firsts.ToArray()

    member val Counts: float[] = counts.ToArray()

    /// The mean of each merged variable's copies. It is exact where they are equal.
    member this.Average(values: float[]) : float[] =
        let means = this.Firsts |> Array.map (Array.get values)

        for index in 0 .. values.Length - 1 do
            let owner = owners[index]

            means[owner] <-
                means[owner]
                + (signs[index] * values[index] - values[firsts[owner]]) / counts[owner]

        means

    /// Gives every copy its merged variable's value.
    member _.Spread(merged: float[], destination: float[]) : unit =
        for index in 0 .. destination.Length - 1 do
            destination[index] <- signs[index] * merged[owners[index]]

    /// Divides each total among its copies so that all but one are zero or ±h. The objective is the same as with equal
    /// parts, but the active set can take over with one basic variable for each set of copies.
    member this.Concentrate(merged: float[], h: float, destination: float[]) : unit =
        this.Spread(merged, destination)
        let left = Array.map2 (fun value count -> abs value * count) merged this.Counts

        for index = destination.Length - 1 downto 0 do
            let owner = owners[index]

            if counts[owner] > 1.0 && abs merged[owner] <> h then
                let size =
                    if index = firsts[owner] then
                        left[owner]
                    else
                        min h left[owner]

                left[owner] <- left[owner] - size

                destination[index] <-
                    if size > 0.0 then
                        Double.CopySign(size, destination[index])
                    else
                        0.0
