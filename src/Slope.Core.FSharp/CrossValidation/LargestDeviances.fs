namespace Slope.Core.CrossValidation

/// All that the search for outliers needs of some rows' deviances.
[<NoComparison; NoEquality>]
type internal LargestDeviances =
    {
        /// The few largest, in falling order.
        Values: float[]
        /// The index of the very largest.
        Place: int
        /// The sum of all others.
        Rest: float
    }

module internal LargestDeviances =
    /// At most this many rows are trimmed. Two outliers mask each other: with one row trimmed, 2% of such pairs are found.
    [<Literal>]
    let private MostTrimmed = 3

    let find (deviances: float[]) : LargestDeviances =
        let largest = Array.zeroCreate<float> MostTrimmed
        let mutable rest = 0.0
        let mutable worst = 0

        for place in 0 .. deviances.Length - 1 do
            let mutable carried = deviances[place]

            if carried > largest[0] then
                worst <- place

            for rank in 0 .. MostTrimmed - 1 do
                if carried > largest[rank] then
                    let displaced = largest[rank]
                    largest[rank] <- carried
                    carried <- displaced

            rest <- rest + carried

        {
            Values = largest
            Place = worst
            Rest = rest
        }
