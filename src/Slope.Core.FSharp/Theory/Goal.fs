namespace Slope.Core.Theory

/// What a penalty is designed for.
[<RequireQualifiedAccess>]
type Goal =
    /// The least MSE.
    | LeastMse
    /// The least FDP at this TPP.
    | Tpp of tpp: float
    /// The highest TPP with at most this FDP.
    | Fdp of budget: float
