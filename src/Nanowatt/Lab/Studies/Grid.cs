using Nanowatt.Benches;
using Nanowatt.Chains;
using Nanowatt.Results;

namespace Nanowatt.Studies;

/// <summary>
/// Every combination of some variables' levels. Points are numbered from 0, the last variable changing fastest.
/// </summary>
internal sealed record Grid(IReadOnlyList<Variable> Variables)
{
    /// <summary>How many points there are; a double, since an optimiser's grid can be vast.</summary>
    public double Size => Variables.Aggregate(1.0, (size, variable) => size * variable.Levels.Count);

    public static Grid Of(Study study, bool allowsContinuous)
    {
        List<Variable> variables = [.. study.Vary.Select(text => Variable.Parse(text, study.Chain, allowsContinuous))];
        if (variables.Find(variable => variables.Count(other => other.Key == variable.Key) > 1) is { } twice)
        {
            throw new NanowattException($"--vary {twice.Key}", "it is varied twice. Give all its values in one list.");
        }

        if (
            variables.Find(variable => variable.IsOfBench) is { } stimulus
            && (allowsContinuous || study.Recordings.Count > 0 || study.Generated)
        )
        {
            throw new NanowattException(
                $"--vary {stimulus.Key}",
                "it is a setting of the bench, which only a sweep with no recording can vary. Leave it out."
            );
        }

        return new Grid(variables);
    }

    /// <summary>Each variable's level at a point.</summary>
    public int[] LevelsAt(long point)
    {
        int[] levels = new int[Variables.Count];
        for (int axis = levels.Length - 1; axis >= 0; axis--)
        {
            (point, long level) = Math.DivRem(point, Variables[axis].Levels.Count);
            levels[axis] = (int)level;
        }

        return levels;
    }

    /// <summary>A chain with the variables set to these levels.</summary>
    public Chain Apply(Chain chain, int[] levels)
    {
        for (int axis = 0; axis < levels.Length; axis++)
        {
            chain = Variables[axis].Block is null
                ? chain
                : chain.With(Variables[axis].Key, Variables[axis].Levels[levels[axis]]);
        }

        return chain;
    }

    /// <summary>The bench with its variables set to these levels.</summary>
    public BenchOptions Apply(BenchOptions bench, int[] levels) =>
        Variables
            .Zip(levels)
            .Where(axis => axis.First.IsOfBench)
            .Aggregate(bench, (options, axis) =>
                BenchVariables.Apply(options, axis.First.Key, Variable.NumberOf(axis.First.Levels[axis.Second])!.Value)
            );

    /// <summary>The levels under their keys, for JSON.</summary>
    public Metrics Settings(int[] levels)
    {
        var settings = new Metrics();
        foreach (var (variable, level) in Variables.Zip(levels))
        {
            _ =
                variable.Key != Variable.RecordingKey && Variable.NumberOf(variable.Levels[level]) is { } number
                    ? settings.Set(variable.Key, number)
                    : settings.Set(variable.Key, variable.Levels[level]);
        }

        return settings;
    }

    /// <summary>The levels in words, as "adc.bits = 8, adc.sample_rate = 250 Hz".</summary>
    public string Show(int[] levels) =>
        string.Join(", ", Variables.Zip(levels, (variable, level) => $"{variable.Key} = {variable.Show(level)}"));
}
