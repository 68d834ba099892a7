namespace Nanowatt.Chains;

/// <summary>Works out which block of a chain is connected to which.</summary>
internal static class Wiring
{
    /// <summary>The block that drives a port for the block at an index; null if none does.</summary>
    public static string? DriverOf(this Chain chain, int index, Port port)
    {
        var allowed = chain.Blocks[index].Listens;
        for (int above = index - 1; above >= 0; above--)
        {
            var block = chain.Blocks[above];
            if (block.Parameters.Drives.Contains(port) && (allowed?.Contains(block.Name) ?? true))
            {
                return block.Name;
            }
        }

        return null;
    }

    /// <summary>Each block's input, followed by the ports that it is connected to.</summary>
    public static IEnumerable<Connection> Wires(this Chain chain)
    {
        for (int index = 0; index < chain.Blocks.Count; index++)
        {
            var block = chain.Blocks[index];
            int input = chain.InputOf(index);
            string feeder = input < 0 ? Chain.SourceName : chain.Blocks[input].Name;
            yield return new Connection(feeder, block.Name, Connection.Signal);
            foreach (var port in block.Parameters.Listens)
            {
                if (chain.DriverOf(index, port) is { } driver)
                {
                    yield return new Connection(driver, block.Name, port.Name);
                }
            }
        }
    }

    /// <summary>A warning for each port that is driven for nothing.</summary>
    public static IEnumerable<string> Unheard(this Chain chain) =>
        from block in chain.Blocks
        from port in block.Parameters.Drives
        where port.Listener is not null
        where !chain.Wires().Any(wire => wire.From == block.Name && wire.Carries == port.Name)
        select $"{block.Name}: nothing listens to its {port.Name}. Add {port.Listener} below it.";

    /// <summary>For each block that shares its input with another: itself and all blocks downstream of it.</summary>
    public static List<IReadOnlyList<string>> Branches(this Chain chain)
    {
        int[] inputs = [.. Enumerable.Range(0, chain.Blocks.Count).Select(chain.InputOf)];
        bool Follows(int index, int head) => index == head || (index > head && Follows(inputs[index], head));

        List<IReadOnlyList<string>> branches = [];
        for (int head = 0; head < inputs.Length; head++)
        {
            if (inputs.AsSpan().Count(inputs[head]) > 1)
            {
                var members = chain.Blocks.Where((_, index) => Follows(index, head));
                branches.Add([.. members.Select(block => block.Name)]);
            }
        }

        return branches;
    }
}
