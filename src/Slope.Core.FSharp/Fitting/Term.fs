namespace Slope.Core

/// One nonzero coefficient.
[<Struct>]
type Term =
    {
        /// The column, counted from 0.
        Feature: int
        /// The class of a multinomial model, or the response among several, and otherwise 0.
        Output: int
        /// The coefficient in the data's own units.
        Coefficient: float
        /// The coefficient on a standardized column, unless that is turned off. The penalty sees it times any factor.
        Standardized: float
        /// The column's mean in the fitted rows, which stands in for a missing value.
        Mean: float
    }
