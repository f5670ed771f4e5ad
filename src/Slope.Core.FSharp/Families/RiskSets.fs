namespace Slope.Core

open System

/// How a Cox model counts events at the same time.
[<RequireQualifiedAccess>]
type TieMethod =
    /// Each of d tied events sees a risk set from which a further 1/d of all of them has left.
    | Efron
    /// Each sees the whole risk set.
    | Breslow

/// Rows in the order of time, cut into *intervals* at the event times. An interval starts with the events of one time,
/// and goes on with the rows that are censored from then until the next event. Its risk set is itself and all later
/// intervals. A *place* is a position in this order.
[<NoComparison; NoEquality>]
type internal RiskSets =
    {
        Ties: TieMethod
        RowCount: int
        /// The row at each place. Those of weight zero, or censored before the first event, have none.
        Rows: int[]
        /// The weight at each place.
        Weights: float[]
        /// Each interval's first place, and then the number of places.
        Starts: int[]
        /// Each interval's number of events, and their weight.
        Events: int[]
        EventWeights: float[]
    }

    /// The number of terms that an interval adds to the partial likelihood: one for each tied event by Efron's method,
    /// and one in all by Breslow's. They share the events' weight equally.
    member this.Terms(interval: int) : int =
        if this.Ties.IsEfron then this.Events[interval] else 1

module internal RiskSets =
    /// The share of an interval's events that is still at risk in one of its terms.
    let inline remaining (term: int) (terms: int) : float = 1.0 - float term / float terms

    let create (ties: TieMethod) (times: float[]) (events: bool[]) (weights: float[]) : RiskSets =
        let used = Data.usedRows weights

        // The bits of a non-negative time sort as the time does. One more bit puts events before the rows that are
        // censored at the same time, which are still at risk.
        let keys =
            used
            |> Array.map (fun row ->
                BitConverter.DoubleToUInt64Bits times[row] <<< 1
                ||| (if events[row] then 0UL else 1UL))

        Array.Sort(keys, used)
        let rows = used |> Array.skipWhile (Array.get events >> not)

        let starts, counts, totals =
            ResizeArray<int>(), ResizeArray<int>(), ResizeArray<float>()

        for place in 0 .. rows.Length - 1 do
            if events[rows[place]] then
                if place = 0 || times[rows[place - 1]] < times[rows[place]] then
                    starts.Add place
                    counts.Add 0
                    totals.Add 0.0

                counts[counts.Count - 1] <- counts[counts.Count - 1] + 1
                totals[totals.Count - 1] <- totals[totals.Count - 1] + weights[rows[place]]

        starts.Add rows.Length

        {
            Ties = ties
            RowCount = weights.Length
            Rows = rows
            Weights = Array.map (Array.get weights) rows
            Starts = starts.ToArray()
            Events = counts.ToArray()
            EventWeights = totals.ToArray()
        }

    /// The negative log partial likelihood of the saturated model, in which only an interval's own events have any risk
    /// at its time.
    let saturated (sets: RiskSets) : float =
        let ofInterval (interval: int) (weight: float) : float =
            let terms = sets.Terms interval

            weight
            * (log weight
               + Array.average (Array.init terms (fun term -> log (remaining term terms))))

        Array.mapi ofInterval sets.EventWeights |> Array.sum
