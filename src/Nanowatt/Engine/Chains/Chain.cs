using Nanowatt.Parameters;

namespace Nanowatt.Chains;

/// <summary>A block in a chain. <paramref name="Input"/> names the block that feeds it; null for the one above.</summary>
internal sealed record ChainBlock(string Name, BlockParameters Parameters, string? Input = null)
{
    /// <summary>The type of its parameters, unless they stand in for another block's.</summary>
    public BlockType Type
    {
        get => field ?? BlockType.Of(Parameters);
        init;
    }
}

/// <summary>A design: a source and the blocks that it passes through. It is immutable, and every run draws its own die from it.</summary>
public sealed record Chain
{
    /// <summary>The name by which inputs and settings refer to the source.</summary>
    internal const string SourceName = "source";

    internal Chain(string name, SourceParameters source, IReadOnlyList<ChainBlock> blocks) =>
        (Name, Source, Blocks) = (name, source, blocks);

    /// <summary>The name that the chain file gives.</summary>
    public string Name { get; internal init; }

    /// <summary>What it is, in a line.</summary>
    public string Description { get; internal init; } = "";

    internal SourceParameters Source { get; init; }

    internal IReadOnlyList<ChainBlock> Blocks { get; init; }

    /// <summary>The block whose signal is the chip's output; null for the last that makes a waveform.</summary>
    internal string? Output { get; init; }

    /// <summary>What sort of preset it is, as "converter"; empty for a user's chain.</summary>
    internal string Kind { get; init; } = "";

    /// <summary>The chain files that it was read from. No output may replace one.</summary>
    internal IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>A copy with one parameter changed, as by --set: With("adc.sample_rate", "1 kHz").</summary>
    public Chain With(string key, string value)
    {
        var (name, parameter) = Locate(key);
        var changed = ParametersOf(name).With(parameter, parameter.Parse(value));
        return changed is SourceParameters source
            ? this with
            {
                Source = source,
            }
            : With(name, (BlockParameters)changed);
    }

    /// <summary>A copy with one parameter changed to a number in its unit, with no prefix: With("adc.bits", 8).</summary>
    public Chain With(string key, double value) => With(key, Invariant($"{value:R}"));

    /// <summary>A parameter's value, written as in a chain file.</summary>
    public string Get(string key)
    {
        var (name, parameter) = Locate(key);
        return parameter.Format(parameter.ValueIn(ParametersOf(name)));
    }

    /// <summary>A copy with one block's parameters replaced.</summary>
    internal Chain With(string block, BlockParameters parameters) =>
        this with
        {
            Blocks = [.. Blocks.Select(old => old.Name == block ? old with { Parameters = parameters } : old)],
        };

    /// <summary>The block and the parameter that "block.key" names. The block may be left out of a chain that has only one.</summary>
    internal (string Block, Parameter Parameter) Locate(string key)
    {
        int dot = key.IndexOf('.', StringComparison.Ordinal);
        if (dot < 0 && Blocks.Count != 1)
        {
            var keys = Settings().Select(setting => setting.Key).ToList();
            string? meant = keys.Find(full => full.EndsWith("." + key.Trim(), StringComparison.OrdinalIgnoreCase));
            throw new NanowattException(
                $"'{key}' names no block. Write it as block.key, such as '{meant ?? keys[^1]}'."
            );
        }

        string typed = dot < 0 ? Blocks[0].Name : key[..dot].Trim();
        string[] names = [.. Blocks.Select(block => block.Name), SourceName];
        string name = Array.Find(names, known => known.Equals(typed, StringComparison.OrdinalIgnoreCase))
            ?? throw new NanowattException($"chain '{Name}' has no block '{typed}'. {Spelling.Suggest(typed, names)}");
        return (name, ParametersOf(name).Find(key[(dot + 1)..]));
    }

    internal ParameterSet ParametersOf(string block) =>
        block == SourceName ? Source : Blocks.First(known => known.Name == block).Parameters;

    /// <summary>Every parameter as "block.key" with its value, the source's first.</summary>
    internal IEnumerable<(string Key, string Value)> Settings() =>
        from name in Blocks.Select(block => block.Name).Prepend(SourceName)
        let set = ParametersOf(name)
        from parameter in set.Declared()
        select ($"{name}.{parameter.Key}", parameter.Format(parameter.ValueIn(set)));

    /// <summary>The index of the block that feeds a block; -1 for the source.</summary>
    internal int InputOf(int index) => Blocks[index].Input is { } input ? IndexOf(input) : index - 1;

    /// <summary>The index of a block; -1 for the source.</summary>
    internal int IndexOf(string name)
    {
        for (int index = 0; index < Blocks.Count; index++)
        {
            if (Blocks[index].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return index;
            }
        }

        return name.Equals(SourceName, StringComparison.OrdinalIgnoreCase)
            ? -1
            : throw new NanowattException(
                $"chain '{Name}' has no block '{name}'. {Spelling.Suggest(name, Blocks.Select(block => block.Name))}"
            );
    }

    /// <summary>The branches: for each block that shares its input with another, itself and all blocks downstream of it.</summary>
    internal List<IReadOnlyList<string>> Branches()
    {
        int[] inputs = [.. Enumerable.Range(0, Blocks.Count).Select(InputOf)];
        bool Follows(int index, int head) => index == head || (index > head && Follows(inputs[index], head));
        return
        [
            .. Enumerable
                .Range(0, inputs.Length)
                .Where(head => inputs.AsSpan().Count(inputs[head]) > 1)
                .Select(head => Blocks.Where((_, index) => Follows(index, head)).Select(block => block.Name).ToList()),
        ];
    }

    /// <summary>The blocks in a line, as "afe → adc (sar) → qrs"; a branch starts again from its input.</summary>
    internal string Outline() =>
        string.Concat(
            Blocks.Select(
                (block, index) =>
                    (
                        index == 0 ? ""
                        : InputOf(index) == index - 1 ? " → "
                        : $"; {block.Input} → "
                    ) + (block.Name == block.Type.Name ? block.Name : $"{block.Name} ({block.Type.Name})")
            )
        );
}
