/* Compiling expressions: the order of the steps, and which registers they can share. */
#include "formula/program.h"

static bool is_input(BrioNode node)
{
    return node->op == BRIO_OP_LEAF || node->op == BRIO_OP_CALL;
}

/* The order of the steps: inputs first, and a plugin's results straight after its call. */
static int compare_steps(gconstpointer first, gconstpointer second)
{
    BrioNode a = *(const BrioNode *)first;
    BrioNode b = *(const BrioNode *)second;
    if (is_input(a) != is_input(b))
        return is_input(a) ? -1 : 1;
    const int a_made = (a->op == BRIO_OP_RESULT ? a->operands[0] : a)->age;
    const int b_made = (b->op == BRIO_OP_RESULT ? b->operands[0] : b)->age;
    return a_made != b_made ? a_made - b_made : a->age - b->age;
}

static int operand_count(const BrioStep *step)
{
    return is_input(step->node) ? 0 : step->node->count;
}

/* The step after which each one's register can be used again. */
static int *find_last_uses(const BrioProgram *program)
{
    int *last_uses = g_new0(int, program->step_count);
    for (int s = 0; s < program->step_count; s++) {
        const BrioStep *step = &program->steps[s];
        const bool lasts = is_input(step->node) || step->node->op == BRIO_OP_NUMBER;
        last_uses[s] = lasts ? G_MAXINT : s;
        for (int i = 0; i < operand_count(step); i++) {
            int *last_use = &last_uses[program->links[step->first_operand + i]];
            *last_use = MAX(*last_use, s);
        }
    }
    for (int i = 0; i < program->output_count; i++)
        last_uses[program->outputs[i]] = G_MAXINT;
    return last_uses;
}

/* Linear-scan register allocation. It hands out the register that was freed last, which is the likeliest to
 * be in the cache. */
static void assign_registers(BrioProgram *program)
{
    g_autofree int *last_uses = find_last_uses(program);
    g_autofree int *vacant = g_new(int, program->step_count);
    int vacant_count = 0;
    for (int s = 0; s < program->step_count; s += 1 + program->steps[s].result_count) {
        const BrioStep *step = &program->steps[s];
        const bool fresh = step->node->op == BRIO_OP_NUMBER; /* it is filled only once */
        for (int r = s; r <= s + step->result_count; r++)
            program->steps[r].target =
                vacant_count && !fresh ? vacant[--vacant_count] : program->register_count++;
        if (step->result_count)
            vacant[vacant_count++] = step->target;
        for (int i = 0; i < operand_count(step); i++) {
            const int operand = program->links[step->first_operand + i];
            if (last_uses[operand] == s) {
                vacant[vacant_count++] = program->steps[operand].target;
                last_uses[operand] = -1;
            }
        }
    }
}

static void add_step(BrioProgram *program, BrioNode node, GHashTable *step_of, GArray *links)
{
    BrioStep *step = &program->steps[program->step_count];
    *step = (BrioStep){.node = node, .first_operand = (int)links->len};
    g_hash_table_insert(step_of, (gpointer)node, GINT_TO_POINTER(program->step_count++));
    program->input_count += is_input(node);
    for (int i = 0; i < operand_count(step); i++) {
        const int operand = GPOINTER_TO_INT(g_hash_table_lookup(step_of, node->operands[i]));
        g_array_append_val(links, operand);
        program->steps[operand].result_count += node->op == BRIO_OP_RESULT;
    }
    if (node->op == BRIO_OP_BATCH) {
        const BrioBatchFunction *called = node->symbol.owner;
        program->most_input_slots = MAX(program->most_input_slots, called->input_count);
        program->most_output_slots = MAX(program->most_output_slots, called->output_count);
    }
}

static BrioProgram *compile(int count, const BrioNode *roots)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(count, roots, false);
    g_ptr_array_sort(nodes, compare_steps);

    BrioProgram *program = g_new0(BrioProgram, 1);
    program->steps = g_new(BrioStep, nodes->len);
    g_autoptr(GHashTable) step_of = g_hash_table_new(NULL, NULL);
    GArray *links = g_array_new(FALSE, FALSE, sizeof(int));
    for (guint i = 0; i < nodes->len; i++)
        add_step(program, nodes->pdata[i], step_of, links);
    program->links = (int *)g_array_free(links, FALSE);

    program->output_count = count;
    program->outputs = g_new(int, count);
    for (int i = 0; i < count; i++)
        program->outputs[i] = GPOINTER_TO_INT(g_hash_table_lookup(step_of, roots[i]));
    assign_registers(program);
    return program;
}

static void free_program(gpointer data)
{
    BrioProgram *program = data;
    g_free(program->steps);
    g_free(program->links);
    g_free(program->outputs);
    g_free(program);
}

BrioProgramCache *brio_program_cache_new(void)
{
    return g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, free_program);
}

const BrioProgram *brio_program_for(BrioProgramCache *cache, int count, const BrioNode *roots)
{
    g_autoptr(GBytes) key = g_bytes_new(roots, count * sizeof(BrioNode));
    BrioProgram *program = g_hash_table_lookup(cache, key);
    if (!program) {
        program = compile(count, roots);
        g_hash_table_insert(cache, g_bytes_ref(key), program);
    }
    return program;
}
