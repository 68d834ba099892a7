using Nanowatt.Chains;
using NetArchTest.Rules;

namespace Nanowatt.Tests;

public class ArchitectureTests
{
    private static readonly System.Reflection.Assembly Core = typeof(Chain).Assembly;

    // Each folder of the library, and the folders that it may know.
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Signals"] = [],
        ["Parameters"] = ["Signals"],
        ["Results"] = ["Signals"],
        ["Circuits"] = ["Signals"],
        ["Measurements"] = ["Signals", "Results"],
        ["Chains"] = ["Signals", "Results", "Parameters"],
        ["Runs"] = ["Signals", "Results", "Parameters", "Chains"],
        ["Benches"] = ["Signals", "Results", "Parameters", "Chains", "Measurements", "Runs"],
        ["Studies"] = ["Signals", "Results", "Parameters", "Chains", "Measurements", "Runs", "Benches"],
    };

    [Fact]
    public void Data_flows_one_way()
    {
        string[] folders =
        [
            .. Core.GetTypes()
                .Select(type => type.Namespace?.Split('.'))
                .Where(parts => parts is ["Nanowatt", _, ..])
                .Select(parts => parts![1])
                .Distinct(),
        ];

        Assert.Empty(
            Layers.SelectMany(layer =>
                Dependents(
                    $"Nanowatt.{layer.Key}",
                    folders.Except([layer.Key, .. layer.Value]).Select(folder => $"Nanowatt.{folder}")
                )
            )
        );
    }

    [Fact]
    public void A_block_knows_no_other_block()
    {
        string[] folders =
        [
            .. BlockType
                .All.Where(type => type.Role != BlockRole.Source)
                .Select(type => type.Parameters.Namespace!)
                .Distinct(),
        ];

        Assert.Empty(folders.SelectMany(folder => Dependents(folder, folders.Where(other => other != folder))));
    }

    [Fact]
    public void The_library_has_no_console_and_no_files() =>
        Assert.Empty(
            Dependents("Nanowatt", ["System.Console", "System.IO.File", "System.IO.FileStream", "System.IO.Directory"])
        );

    [Fact]
    public void No_command_names_a_block() =>
        Assert.Empty(
            Types
                .InAssembly(typeof(Nanowatt.Cli.Verb).Assembly)
                .That()
                .HaveDependencyOnAny("Nanowatt.Blocks", "Nanowatt.Vitals")
                .GetTypes()
                .Select(type => type.FullName)
        );

    private static IEnumerable<string> Dependents(string folder, IEnumerable<string> forbidden) =>
        Types
            .InAssembly(Core)
            .That()
            .ResideInNamespace(folder)
            .ShouldNot()
            .HaveDependencyOnAny([.. forbidden])
            .GetResult()
            .FailingTypes.Select(type => $"{type.FullName}: {type.Explanation}");
}
