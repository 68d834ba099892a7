using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Formats.Exports;

/// <summary>One export while it is made: what is asked for, and what is to be said of it.</summary>
internal sealed class ExportJob(Chain chain, string path, ExportOptions options)
{
    public Chain Chain => chain;

    public string Path => path;

    public ExportOptions Options => options;

    /// <summary>The JSON keys, as "predicted".</summary>
    public Metrics Metrics { get; } = new();

    public List<Line> Lines { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Further files that belong beside the main one.</summary>
    public List<(string Path, string Text)> Companions { get; } = [];

    /// <summary>The block that was named, or else the first converter, or else the first front end.</summary>
    public ChainBlock Block
    {
        get
        {
            if (options.Block is { } name)
            {
                int index = NanowattException.At("--block", () => chain.IndexOf(name));
                return index >= 0
                    ? chain.Blocks[index]
                    : throw new NanowattException("--block", "the source is no circuit. Name a block.");
            }

            ChainBlock? First(BlockRole role) => chain.Blocks.FirstOrDefault(block => block.Type.Role == role);
            return First(BlockRole.Converter)
                ?? First(BlockRole.FrontEnd)
                ?? throw new NanowattException(
                    $"chain '{chain.Name}'",
                    $"it has no converter or front end to export ({chain.Outline()})."
                );
        }
    }
}
