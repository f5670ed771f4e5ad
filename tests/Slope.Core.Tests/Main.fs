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

/// Runs each Expecto test as one case of `dotnet test`.
type Core() =
    static member Names = cases.Value |> Seq.map (fun (name, _) -> [| box name |])

    [<Theory; MemberData(nameof Core.Names)>]
    member _.Holds(name: string) =
        match cases.Value |> List.filter (fst >> (=) name) |> List.exactlyOne |> snd with
        | Sync run -> run ()
        | AsyncFsCheck(config, _, run) ->
            config
            |> Option.defaultValue FsCheckConfig.defaultConfig
            |> run
            |> Async.RunSynchronously
        | other -> failtest $"Unsupported kind of test: %A{other}"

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
