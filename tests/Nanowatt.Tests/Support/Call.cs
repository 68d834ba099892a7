using System.Text.Json;
using Nanowatt.Cli;

namespace Nanowatt.Tests.Support;

/// <summary>What a call of a program gave.</summary>
internal sealed record Call(int ExitCode, string Out, string Error)
{
    /// <summary>Calls the tool, in this process.</summary>
    public static Call Tool(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        int code = CommandLine.Run(new Terminal(arguments, output, error, ShowsProgress: false));
        return new Call(code, output.ToString(), error.ToString());
    }

    /// <summary>Calls the tool with --json; it must succeed.</summary>
    public static JsonElement Json(params string[] arguments)
    {
        var call = Tool([.. arguments, "--json"]);
        Assert.True(call.ExitCode == 0, call.Error);
        return JsonElement.Parse(call.Out);
    }

    /// <summary>Calls the tool with bad input; it must exit with 2 and a short error, which is returned.</summary>
    public static string Refusal(params string[] arguments)
    {
        var call = Tool(arguments);
        Assert.True(call.ExitCode == 2, $"Exit code {call.ExitCode}:\n{call.Out}{call.Error}");
        Assert.InRange(
            call.Error.TrimEnd().Split('\n').Count(line => !line.StartsWith("warning:", StringComparison.Ordinal)),
            1,
            2
        );
        return call.Error;
    }
}

internal static class JsonPaths
{
    /// <summary>The element at a dotted path; a number indexes a list, as in "recordings.0.qrs".</summary>
    public static JsonElement At(this JsonElement json, string path) =>
        path.Split('.')
            .Aggregate(json, (element, key) =>
                int.TryParse(key, out int index) ? element[index] : element.GetProperty(key)
            );

    public static double Number(this JsonElement json, string path) => json.At(path).GetDouble();
}
