module Slope.Core.Tests.Main

open System.Reflection
open Expecto
open Xunit

let private cases =
    lazy
        (Impl.testFromAssembly (Assembly.GetExecutingAssembly())
         |> Option.toList
         |> List.collect Test.toTestCodeList
         |> List.map (fun case -> String.concat "/" case.name, case.test))

let private run (name: string) =
    match cases.Value |> List.filter (fst >> (=) name) |> List.exactlyOne |> snd with
    | Sync check -> check ()
    | AsyncFsCheck(config, _, check) ->
        config
        |> Option.defaultValue FsCheckConfig.defaultConfig
        |> check
        |> Async.RunSynchronously
    | other -> failtest $"Unsupported kind of test: %A{other}"

let private everyOther (first: int) =
    seq { for index in first..2 .. cases.Value.Length - 1 -> [| box (fst cases.Value[index]) |] }

/// Runs each Expecto test as one case of `dotnet test`. One class runs on one thread, so two share them.
type EvenCases() =
    static member Names = everyOther 0

    [<Theory; MemberData(nameof EvenCases.Names)>]
    member _.Holds(name: string) = run name

type OddCases() =
    static member Names = everyOther 1

    [<Theory; MemberData(nameof OddCases.Names)>]
    member _.Holds(name: string) = run name

/// The properties whose names contain a text, for `tests/verify`.
let private runProperties (text: string) =
    let chosen =
        [
            for name, code in cases.Value do
                match code with
                | AsyncFsCheck _ when name.Contains text -> TestLabel(name, TestCase(code, Normal), Normal)
                | _ -> ()
        ]

    if chosen.IsEmpty then
        eprintfn $"No property's name contains '{text}'."
        2
    else
        runTestsWithCLIArgs [ No_Spinner ] [||] (testList "properties" chosen)

[<EntryPoint>]
let main arguments =
    match arguments with
    | [| "--properties"; text |] -> runProperties text
    | _ -> runTestsInAssemblyWithCLIArgs [] arguments
