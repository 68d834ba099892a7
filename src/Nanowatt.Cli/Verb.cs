using System.CommandLine;

namespace Nanowatt.Cli;

/// <summary>One command of the tool. It declares its arguments and flags in its constructor.</summary>
internal abstract class Verb(string name, string summary, params string[] examples)
{
    public Command Command { get; } = new(name, summary);

    /// <summary>Whole command lines, for --help.</summary>
    public IReadOnlyList<string> Examples => examples;

    /// <summary>Does the job. Bad input is thrown as <see cref="NanowattException"/>.</summary>
    public abstract ExitCode Execute(ParseResult args, Terminal terminal);
}
