using System.Reflection;
using Nanowatt.Parameters;

namespace Nanowatt.Chains;

/// <summary>A registered type of block or source.</summary>
internal sealed record BlockType(string Name, BlockRole Role, string Summary, Type Parameters)
{
    /// <summary>Every record in this library that carries <see cref="BlockTypeAttribute"/>.</summary>
    public static IReadOnlyList<BlockType> All { get; } = Discover();

    /// <summary>The type of a set of parameters.</summary>
    public static BlockType Of(ParameterSet parameters) =>
        All.FirstOrDefault(type => type.Parameters == parameters.GetType()) ?? Declared(parameters.GetType());

    /// <summary>The source type, or the block type, with a name.</summary>
    public static BlockType Named(string name, bool source)
    {
        var types = All.Where(type => type.Role == BlockRole.Source == source).ToList();
        return types.Find(type => type.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new NanowattException(
                $"there is no {(source ? "source" : "block")} type '{name}'. {Spelling.Suggest(name, types.Select(type => type.Name))}"
            );
    }

    public ParameterSet Defaults() => (ParameterSet)Activator.CreateInstance(Parameters)!;

    private static List<BlockType> Discover()
    {
        List<BlockType> types = [];
        foreach (var type in typeof(BlockType).Assembly.GetTypes())
        {
            if (
                !type.IsAbstract
                && type.IsSubclassOf(typeof(ParameterSet))
                && type.IsDefined(typeof(BlockTypeAttribute), false)
            )
            {
                types.Add(Declared(type));
            }
        }

        types.Sort((a, b) => a.Role != b.Role ? a.Role - b.Role : string.CompareOrdinal(a.Name, b.Name));
        return types;
    }

    private static BlockType Declared(Type parameters) =>
        parameters.GetCustomAttribute<BlockTypeAttribute>() is { } declared
            ? new(declared.Name, declared.Role, declared.Summary, parameters)
            : throw new InvalidOperationException($"{parameters.Name} has no [BlockType].");
}
