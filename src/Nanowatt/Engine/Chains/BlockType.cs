using System.Reflection;
using Nanowatt.Parameters;
using Nanowatt.Results;

namespace Nanowatt.Chains;

/// <summary>A registered type of block or source.</summary>
public sealed class BlockType
{
    private static readonly Lock Registering = new();
    private static volatile BlockType[] known = Sorted(DeclaredIn(typeof(BlockType).Assembly));

    private readonly BlockTypeAttribute declaration;

    private BlockType(Type parameters)
    {
        Parameters = parameters;
        declaration = parameters.GetCustomAttribute<BlockTypeAttribute>()
            ?? throw new InvalidOperationException($"{parameters.Name} has no [BlockType].");
    }

    /// <summary>The built-in types, and those that were registered.</summary>
    public static IReadOnlyList<BlockType> All => known;

    /// <summary>Its name in chain files.</summary>
    public string Name => declaration.Name;

    /// <summary>What it does in a chain.</summary>
    public BlockRole Role => declaration.Role;

    /// <summary>What it is, in a sentence.</summary>
    public string Summary => declaration.Summary;

    /// <summary>Its parameters, with their units, defaults and ranges.</summary>
    public Metrics Metrics => BlockReference.Metrics(this);

    /// <summary>The same as a table.</summary>
    public Page Page => new("") { Sections = [BlockReference.Section(this)] };

    internal Type Parameters { get; }

    /// <summary>Makes every record in an assembly that has <see cref="BlockTypeAttribute"/> known to chains.</summary>
    /// <exception cref="NanowattException">There is none, a name is taken, or a declaration is faulty.</exception>
    public static void Register(Assembly assembly)
    {
        var types = DeclaredIn(assembly);
        if (types.Count == 0)
        {
            throw new NanowattException("it declares no block. Put [BlockType] on a record of BlockParameters.");
        }

        lock (Registering)
        {
            List<BlockType> all = [.. known];
            foreach (var type in types.Where(type => !all.Exists(old => old.Parameters == type.Parameters)))
            {
                if (type.Fault(all) is { } fault)
                {
                    throw new NanowattException(type.Parameters.Name, fault);
                }

                all.Add(type);
            }

            known = Sorted(all);
        }
    }

    /// <summary>Whether a block is a user's, and not one of this library.</summary>
    internal static bool IsPlugin(BlockParameters block) => block.GetType().Assembly != typeof(BlockType).Assembly;

    /// <summary>Whether a text can name a block or its type.</summary>
    internal static bool IsName(string text) =>
        text.Length > 0 && text.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_');

    /// <summary>The type of a set of parameters.</summary>
    internal static BlockType Of(ParameterSet parameters) =>
        Array.Find(known, type => type.Parameters == parameters.GetType()) ?? new BlockType(parameters.GetType());

    /// <summary>The source type, or the block type, with a name.</summary>
    internal static BlockType Named(string name, bool source)
    {
        var types = Array.FindAll(known, type => type.Role == BlockRole.Source == source);
        if (Array.Find(types, type => type.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return found;
        }

        string suggestion = Spelling.Suggest(name, types.Select(type => type.Name));
        throw new NanowattException(
            source
                ? $"there is no source type '{name}'. {suggestion}"
                : $"there is no block type '{name}'. {suggestion} A block of your own needs --plugin FILE.dll."
        );
    }

    internal ParameterSet Defaults() => (ParameterSet)Activator.CreateInstance(Parameters)!;

    private static List<BlockType> DeclaredIn(Assembly assembly)
    {
        List<BlockType> types = [];
        foreach (var type in assembly.GetTypes())
        {
            bool holdsParameters = !type.IsAbstract && type.IsSubclassOf(typeof(ParameterSet));
            if (holdsParameters && type.IsDefined(typeof(BlockTypeAttribute), false))
            {
                types.Add(new BlockType(type));
            }
        }

        return types;
    }

    private static BlockType[] Sorted(List<BlockType> types)
    {
        types.Sort((a, b) => a.Role != b.Role ? a.Role - b.Role : string.CompareOrdinal(a.Name, b.Name));
        return [.. types];
    }

    private string? Fault(List<BlockType> others)
    {
        if (!IsName(Name))
        {
            return $"'{Name}' cannot name a block type. Use letters, digits, - and _.";
        }

        if (Role == BlockRole.Source || !Parameters.IsSubclassOf(typeof(BlockParameters)))
        {
            return "only blocks can be added. Derive it from BlockParameters, with a role other than Source.";
        }

        var blocks = others.Where(other => other.Role != BlockRole.Source);
        if (blocks.Any(other => other.Name.Equals(Name, StringComparison.OrdinalIgnoreCase)))
        {
            return $"there is a block type '{Name}' already. Give it another name.";
        }

        if (Parameters.GetConstructor(Type.EmptyTypes) is null)
        {
            return "it has no public constructor without arguments. Give its properties initial values instead.";
        }

        var defaults = Defaults();
        return defaults
            .Declared()
            .Select(parameter => parameter.Fault(defaults))
            .FirstOrDefault(text => text is not null);
    }
}
