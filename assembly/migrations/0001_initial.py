import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('itembank', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Origin',
            fields=[
                ('pool', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='itembank.pool')),
                ('code', models.JSONField(null=True)),
                ('earlier_pools', models.JSONField(default=list)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Worker',
            fields=[
                ('process', models.CharField(max_length=300, primary_key=True, serialize=False)),
                ('cluster', models.CharField(max_length=300)),
                ('busy', models.BooleanField(default=False)),
                ('heartbeat_at', models.DateTimeField()),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Blueprint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, unique=True, verbose_name='name')),
                ('length', models.PositiveIntegerField(verbose_name='items in a form')),
                ('max_overlap', models.PositiveIntegerField(verbose_name='overlap limit')),
                ('max_exposure', models.FloatField(blank=True, null=True, verbose_name='exposure cap')),
                ('max_deliveries', models.PositiveIntegerField(blank=True, null=True, verbose_name='leave out items delivered more than')),
                ('updated_at', models.DateTimeField(auto_now=True, verbose_name='changed')),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='blueprints', to='itembank.bank', verbose_name='bank')),
                ('earlier_pools', models.ManyToManyField(blank=True, related_name='+', to='itembank.pool', verbose_name='earlier pools')),
            ],
            options={
                'verbose_name': 'blueprint',
                'verbose_name_plural': 'blueprints',
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Bound',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('measure', models.CharField(choices=[('information', 'Information'), ('expected_score', 'Expected score')], default='information', max_length=20, verbose_name='measure')),
                ('theta', models.FloatField(verbose_name='ability')),
                ('min', models.FloatField(blank=True, null=True, verbose_name='at least')),
                ('max', models.FloatField(blank=True, null=True, verbose_name='at most')),
                ('blueprint', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='bounds', to='assembly.blueprint')),
            ],
            options={
                'verbose_name': 'bound',
                'verbose_name_plural': 'bounds',
                'ordering': ['-measure', 'theta'],
            },
        ),
        migrations.CreateModel(
            name='Job',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.CharField(choices=[('queued', 'Waiting for a worker'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed'), ('cancelled', 'Cancelled')], db_index=True, default='queued', max_length=10, verbose_name='state')),
                ('attempt', models.PositiveIntegerField(default=0, editable=False)),
                ('resumes', models.PositiveIntegerField(default=0, editable=False, verbose_name='times resumed by a worker')),
                ('process', models.CharField(blank=True, editable=False, max_length=300)),
                ('heartbeat_at', models.DateTimeField(null=True)),
                ('error', models.TextField(blank=True, verbose_name='error')),
                ('finished_at', models.DateTimeField(null=True, verbose_name='finished')),
                ('kind', models.CharField(choices=[('check_blueprint', 'Check Blueprint'), ('suggest_bounds', 'Suggest Bounds'), ('verify_pool', 'Verify Pool'), ('recheck_pool', 'Recheck Pool'), ('delete_pool', 'Delete Pool')], max_length=20)),
                ('arguments', models.JSONField(default=dict)),
                ('result', models.JSONField(default=dict)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('blueprint', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='jobs', to='assembly.blueprint')),
                ('pool', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='jobs', to='itembank.pool')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Rule',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('kind', models.CharField(choices=[('count', 'Count'), ('sum', 'Sum'), ('mean', 'Mean'), ('include', 'Always include'), ('exclude', 'Never include'), ('all-or-none', 'All or none'), ('enemies', 'At most one (enemies)'), ('per-stimulus', 'Items from each stimulus'), ('order', 'Order')], default='count', max_length=20, verbose_name='kind')),
                ('what', models.CharField(choices=[('item', 'Items'), ('stimulus', 'Stimuli')], default='item', max_length=10, verbose_name='applies to')),
                ('where', models.TextField(blank=True, verbose_name='condition')),
                ('each', models.CharField(blank=True, max_length=100, verbose_name='for each value of')),
                ('attribute', models.CharField(blank=True, max_length=100, verbose_name='attribute')),
                ('min', models.FloatField(blank=True, null=True, verbose_name='at least')),
                ('max', models.FloatField(blank=True, null=True, verbose_name='at most')),
                ('enabled', models.BooleanField(default=True, verbose_name='in force')),
                ('blueprint', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rules', to='assembly.blueprint')),
            ],
            options={
                'verbose_name': 'rule',
                'verbose_name_plural': 'rules',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Run',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('state', models.CharField(choices=[('queued', 'Waiting for a worker'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed'), ('cancelled', 'Cancelled')], db_index=True, default='queued', max_length=10, verbose_name='state')),
                ('attempt', models.PositiveIntegerField(default=0, editable=False)),
                ('resumes', models.PositiveIntegerField(default=0, editable=False, verbose_name='times resumed by a worker')),
                ('process', models.CharField(blank=True, editable=False, max_length=300)),
                ('heartbeat_at', models.DateTimeField(null=True)),
                ('error', models.TextField(blank=True, verbose_name='error')),
                ('finished_at', models.DateTimeField(null=True, verbose_name='finished')),
                ('spec', models.JSONField()),
                ('pool_name', models.CharField(max_length=100, verbose_name='pool name')),
                ('extends', models.BooleanField(default=False)),
                ('method', models.CharField(default='auto', max_length=20, verbose_name='method')),
                ('parameters', models.JSONField(default=dict)),
                ('seed', models.PositiveBigIntegerField(verbose_name='seed')),
                ('threads', models.PositiveSmallIntegerField(null=True, verbose_name='threads')),
                ('max_forms', models.PositiveIntegerField(null=True, verbose_name='forms asked for')),
                ('max_seconds', models.FloatField(null=True, verbose_name='seconds of search')),
                ('version', models.CharField(max_length=30, verbose_name='version')),
                ('request', models.CharField(blank=True, choices=[('stop', 'Stop and keep'), ('cancel', 'Cancel')], max_length=10)),
                ('phase', models.CharField(blank=True, max_length=100, verbose_name='phase')),
                ('phase_share', models.FloatField(null=True)),
                ('forms_found', models.PositiveIntegerField(default=0, verbose_name='forms so far')),
                ('seconds_searched', models.FloatField(default=0)),
                ('curve', models.JSONField(default=list)),
                ('stop_reason', models.CharField(blank=True, max_length=30, verbose_name='why it stopped')),
                ('log', models.TextField(blank=True, verbose_name='log')),
                ('diagnosis', models.JSONField(default=dict)),
                ('checkpoint_seconds', models.FloatField(default=0, editable=False)),
                ('code', models.JSONField(editable=False, null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
                ('started_at', models.DateTimeField(null=True, verbose_name='started')),
                ('bank', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='runs', to='itembank.bank', verbose_name='bank')),
                ('blueprint', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='runs', to='assembly.blueprint')),
                ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('pool', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='runs', to='itembank.pool', verbose_name='pool')),
            ],
            options={
                'verbose_name': 'run',
                'verbose_name_plural': 'runs',
            },
        ),
        migrations.CreateModel(
            name='Checkpoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('offset', models.PositiveIntegerField()),
                ('count', models.PositiveIntegerField()),
                ('digest', models.CharField(max_length=64)),
                ('forms', models.BinaryField()),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='checkpoint', to='assembly.run')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Overview',
            fields=[
            ],
            options={
                'verbose_name': 'overview',
                'verbose_name_plural': 'overview',
                'proxy': True,
                'default_permissions': (),
                'indexes': [],
                'constraints': [],
            },
            bases=('assembly.run',),
        ),
        migrations.CreateModel(
            name='SharedStep',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('engine', 'Engine'), ('storing', 'Storing')], max_length=10)),
                ('attempt', models.PositiveIntegerField()),
                ('cluster', models.CharField(max_length=300)),
                ('common', models.BinaryField()),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='shared_steps', to='assembly.job')),
                ('run', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='shared_steps', to='assembly.run')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Part',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('question', models.BinaryField()),
                ('answer', models.BinaryField(null=True)),
                ('process', models.CharField(blank=True, max_length=300)),
                ('taken_at', models.DateTimeField(null=True)),
                ('step', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='parts', to='assembly.sharedstep')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.AddConstraint(
            model_name='run',
            constraint=models.UniqueConstraint(condition=models.Q(('state__in', ('queued', 'running'))), fields=('pool_name',), name='assembly_run_one_for_each_pool'),
        ),
        migrations.AddConstraint(
            model_name='checkpoint',
            constraint=models.UniqueConstraint(fields=('run', 'offset'), name='assembly_checkpoint_unique'),
        ),
    ]
