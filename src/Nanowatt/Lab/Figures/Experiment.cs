using System.Reflection;
using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Runs;

namespace Nanowatt.Figures;

/// <summary>Registers an <see cref="Experiment"/> under its name in figure files.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class ExperimentAttribute(string name) : Attribute
{
    public string Name => name;
}

/// <summary>A measurement of a model that no command shows, such as a truth table.</summary>
internal abstract class Experiment
{
    private static readonly Lazy<Dictionary<string, Type>> Types = new(() =>
        typeof(Experiment)
            .Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Experiment)) && !type.IsAbstract)
            .ToDictionary(type => type.GetCustomAttribute<ExperimentAttribute>()!.Name)
    );

    /// <summary>A new instance of the experiment with a name.</summary>
    public static Experiment Named(string name) =>
        Types.Value.TryGetValue(name, out var type)
            ? (Experiment)Activator.CreateInstance(type)!
            : throw new NanowattException(
                $"there is no experiment '{name}'. {Spelling.Suggest(name, Types.Value.Keys)}"
            );

    /// <summary>
    /// Measures one die. Its options hold the seed, whether it is ideal, and the first part of each key that is wanted.
    /// </summary>
    public abstract Metrics Run(Chain chain, RunOptions die);
}
