using System.CommandLine;

namespace Nanowatt.Cli;

/// <summary>The --threads flag.</summary>
internal sealed class ThreadsFlag(Command command)
{
    private readonly Option<string> threads = command.Value("--threads", "N", "How many cores to use. Default: all.");

    public int Count(ParseResult args) => (int)(args.Whole(threads, 1, 1024) ?? Environment.ProcessorCount);
}
