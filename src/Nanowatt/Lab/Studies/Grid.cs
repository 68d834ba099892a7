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

        bool canVaryBench = !allowsContinuous && study.Recordings.Count == 0 && !study.Generated;
        if (!canVaryBench && variables.Find(variable => variable.IsOfBench) is { } stimulus)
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
            int count = Variables[axis].Levels.Count;
            levels[axis] = (int)(point % count);
            point /= count;
        }

        return levels;
    }

    /// <summary>A chain with the variables set to these levels.</summary>
    public Chain Apply(Chain chain, int[] levels)
    {
        foreach (var (variable, level) in Variables.Zip(levels))
        {
            if (variable.Block is not null)
            {
                chain = chain.With(variable.Key, variable.Levels[level]);
            }
        }

        return chain;
    }

    /// <summary>The bench with its variables set to these levels.</summary>
    public BenchOptions Apply(BenchOptions bench, int[] levels)
    {
        foreach (var (variable, level) in Variables.Zip(levels))
        {
            if (variable.IsOfBench)
            {
                bench = BenchVariables.Apply(bench, variable.Key, Variable.NumberOf(variable.Levels[level])!.Value);
            }
        }

        return bench;
    }

    /// <summary>The levels under their keys, for JSON.</summary>
    public Metrics Settings(int[] levels)
    {
        var settings = new Metrics();
        foreach (var (variable, level) in Variables.Zip(levels))
        {
            string text = variable.Levels[level];
            if (variable.Key != Variable.RecordingKey && Variable.NumberOf(text) is { } number)
            {
                settings.Set(variable.Key, number);
            }
            else
            {
                settings.Set(variable.Key, text);
            }
        }

        return settings;
    }

    /// <summary>The levels in words, as "adc.bits = 8, adc.sample_rate = 250 Hz".</summary>
    public string Show(int[] levels) =>
        string.Join(", ", Variables.Zip(levels, (variable, level) => $"{variable.Key} = {variable.Show(level)}"));
}
