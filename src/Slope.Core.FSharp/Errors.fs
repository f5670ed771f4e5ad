namespace Slope.Core

/// An expected failure of building a value or fitting a model.
type SlopeError =
    /// The named argument is not valid. The reason is a whole sentence.
    | InvalidArgument of argument: string * reason: string
    /// Each argument is valid, but together they have no single answer.
    | NoAnswer of reason: string

    /// What went wrong, and what to change.
    member this.Message: string =
        match this with
        | InvalidArgument(_, reason)
        | NoAnswer reason -> reason

/// Helps a script, which would rather raise an exception than match on a Result.
[<AutoOpen>]
module Results =
    /// The value, or else an ArgumentException with the error's message.
    let orFail (outcome: Result<'T, SlopeError>) : 'T =
        match outcome with
        | Ok value -> value
        | Error(InvalidArgument(argument, reason)) -> raise (System.ArgumentException(reason, argument))
        | Error(NoAnswer reason) -> raise (System.ArgumentException reason)

/// The `result { }` expression, which stops at the first error.
type internal ResultBuilder() =
    member _.Bind(value: Result<'T, 'Error>, next: 'T -> Result<'U, 'Error>) : Result<'U, 'Error> =
        Result.bind next value

    member _.Return(value: 'T) : Result<'T, 'Error> = Ok value
    member _.ReturnFrom(value: Result<'T, 'Error>) : Result<'T, 'Error> = value

[<AutoOpen>]
module internal Checks =
    let result: ResultBuilder = ResultBuilder()

    /// A number as a message shows it, in any locale.
    let show (value: float) : string =
        value.ToString("G6", System.Globalization.CultureInfo.InvariantCulture)

    let invalid (argument: string) (reason: string) : Result<'T, SlopeError> =
        Error(InvalidArgument(argument, reason))

    let noAnswer (reason: string) : Result<'T, SlopeError> = Error(NoAnswer reason)

    let require (holds: bool) (argument: string) (reason: string) : Result<unit, SlopeError> =
        if holds then Ok() else invalid argument reason

    /// As `require`, where each argument is valid but together they have no answer.
    let requireAnswer (holds: bool) (reason: string) : Result<unit, SlopeError> =
        if holds then Ok() else noAnswer reason

    // Checks of the usual ranges. `subject` opens the message, as "The tolerance" does. NaN fails them all.

    let requireFraction (argument: string) (subject: string) (value: float) : Result<unit, SlopeError> =
        require (value >= 0.0 && value <= 1.0) argument $"{subject} must be from 0 to 1, but it is {show value}."

    let requireProperFraction (argument: string) (subject: string) (value: float) : Result<unit, SlopeError> =
        require
            (value > 0.0 && value < 1.0)
            argument
            $"{subject} must lie strictly between 0 and 1, but it is {show value}."

    let requireNonNegative (argument: string) (subject: string) (value: float) : Result<unit, SlopeError> =
        require
            (value >= 0.0 && value < infinity)
            argument
            $"{subject} must be finite and not negative, but it is {show value}."

    let requireCount (argument: string) (subject: string) (count: int) : Result<unit, SlopeError> =
        require (count >= 1) argument $"{subject} must be at least 1, but it is {count}."

    /// Fails with the reason for the first index whose value is not valid.
    let requireEach
        (isValid: 'T -> bool)
        (argument: string)
        (reason: int -> string)
        (values: 'T[])
        : Result<unit, SlopeError> =
        match Array.tryFindIndex (fun value -> not (isValid value)) values with
        | Some index -> invalid argument (reason index)
        | None -> Ok()

    /// All of the values, or the first error.
    let allOk (results: Result<'T, 'Error> seq) : Result<'T[], 'Error> =
        let all = Array.ofSeq results

        match Array.tryFind Result.isError all with
        | Some(Error error) -> Error error
        | _ -> Ok(Array.choose Result.toOption all)

    /// Applies `next` until it gives None, at most `most` times, and returns the last state.
    let iterate (most: int) (next: 'T -> 'T option) (start: 'T) : 'T =
        start
        |> Seq.unfold (next >> Option.map (fun state -> state, state))
        |> Seq.truncate most
        |> Seq.fold (fun _ state -> state) start

    /// `iterate` for steps that can fail. The first error ends the iteration, and is returned.
    let repeat (most: int) (next: 'T -> Result<'T, 'Error> option) (start: Result<'T, 'Error>) : Result<'T, 'Error> =
        iterate most (Result.toOption >> Option.bind next) start
