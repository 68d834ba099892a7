using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Nanowatt.Chains;
using NetArchTest.Rules;

namespace Nanowatt.Tests;

public partial class ArchitectureTests
{
    private static readonly Assembly Core = typeof(Chain).Assembly;

    // The library's folders from the bottom up. Each may know those before it, and none after.
    private static readonly string[] Folders =
    [
        "Basics/Signals",
        "Basics/Parameters",
        "Basics/Results",
        "Engine/Measurements",
        "Engine/Processes",
        "Engine/Chains",
        "Engine/Circuits",
        "Models/Vitals",
        "Models/Sources",
        "Models/Blocks",
        "Lab/Runs",
        "Lab/Benches",
        "Lab/Silicon",
        "Lab/Studies",
        "Lab/Figures",
    ];

    private static string Source => Path.Combine(Needs.Repository, "src", "Nanowatt");

    [Fact]
    public void A_folder_knows_only_those_below_it()
    {
        string[] spaces = [.. Folders.Select(folder => $"Nanowatt.{Path.GetFileName(folder)}")];

        // A detector names the source that suits it, and that source labels its events in the detector's words.
        IEnumerable<string> Above(int index) => spaces.Skip(index + (spaces[index] == "Nanowatt.Vitals" ? 2 : 1));

        Assert.Empty(spaces[..^1].SelectMany((space, index) => Dependents(space, Above(index))));
    }

    [Fact]
    public void Every_file_is_in_a_layer_and_has_its_folders_namespace()
    {
        foreach (string file in Directory.GetFiles(Source, "*.cs", SearchOption.AllDirectories))
        {
            string[] path = Path.GetRelativePath(Source, file).Split(Path.DirectorySeparatorChar);
            Assert.True(path is ["Basics", _] || Folders.Contains(string.Join('/', path.Take(2))), file);
            Assert.Equal(
                string.Join('.', ["Nanowatt", .. path[1..^1]]),
                Namespace().Match(File.ReadAllText(file)).Groups[1].Value
            );
        }
    }

    [Fact]
    public void The_tests_mirror_the_library()
    {
        string tests = Path.Combine(Needs.Repository, "tests", "Nanowatt.Tests");
        var layers = Folders.Select(folder => Path.Combine(tests, Path.GetDirectoryName(folder)!)).Distinct();
        var folders = layers.SelectMany(layer => Directory.GetDirectories(layer, "*", SearchOption.AllDirectories));

        Assert.All(folders, folder =>
            Assert.True(Path.Exists(Path.Combine(Source, Path.GetRelativePath(tests, folder))), folder)
        );
    }

    [Fact]
    public void A_block_knows_no_other_block()
    {
        var blocks = BlockType.All.Where(type => type.Role != BlockRole.Source);
        string[] folders = [.. blocks.Select(type => type.Parameters.Namespace!).Distinct()];

        Assert.Empty(folders.SelectMany(folder => Dependents(folder, folders.Where(other => other != folder))));
    }

    [Fact]
    public void The_library_has_no_console_and_no_files() =>
        Assert.Empty(
            Dependents("Nanowatt", ["System.Console", "System.IO.File", "System.IO.FileStream", "System.IO.Directory"])
        );

    [Fact]
    public void The_command_line_sees_only_public_api()
    {
        Assembly[] libraries =
        [
            Core,
            typeof(Nanowatt.Formats.RecordingFile).Assembly,
            typeof(Nanowatt.Reports.Report).Assembly,
        ];
        var friends = libraries.SelectMany(library => library.GetCustomAttributes<InternalsVisibleToAttribute>());

        Assert.DoesNotContain("Nanowatt.Cli", friends.Select(friend => friend.AssemblyName));
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    private static IEnumerable<string> Dependents(string folder, IEnumerable<string> forbidden)
    {
        var rule = Types
            .InAssembly(Core)
            .That()
            .ResideInNamespace(folder)
            .ShouldNot()
            .HaveDependencyOnAny([.. forbidden]);
        return rule.GetResult().FailingTypes.Select(type => $"{type.FullName}: {type.Explanation}");
    }
}
