import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('itembank', '0002_mean_form'),
    ]

    operations = [
        migrations.CreateModel(
            name='AuditEntry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(auto_now_add=True, db_index=True, verbose_name='when')),
                ('actor', models.CharField(max_length=200, verbose_name='who')),
                ('door', models.CharField(choices=[('admin', 'Admin'), ('api', 'API'), ('command', 'Command'), ('program', 'Program')], max_length=10, verbose_name='door')),
                ('action', models.CharField(choices=[('publish', 'Published'), ('close', 'Closed'), ('retire', 'Retired'), ('delete', 'Deleted'), ('reuse', 'Set reuse'), ('withdraw', 'Withdrew'), ('restore', 'Restored'), ('accept', 'Accepted an edit'), ('correct_key', 'Corrected a key'), ('export', 'Exported'), ('reserve', 'Reserved'), ('release', 'Released'), ('void', 'Voided'), ('make_token', 'Made a token'), ('change_token', 'Changed a token'), ('revoke_token', 'Revoked a token')], max_length=20, verbose_name='action')),
                ('subject', models.CharField(max_length=100, verbose_name='subject')),
                ('detail', models.TextField(blank=True, verbose_name='details')),
            ],
            options={
                'verbose_name': 'audit log entry',
                'verbose_name_plural': 'audit log entries',
                'default_permissions': ('view',),
            },
        ),
        migrations.CreateModel(
            name='FrozenContent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField()),
                ('until', models.PositiveIntegerField(null=True)),
                ('version', models.PositiveIntegerField()),
                ('kind', models.CharField(blank=True, max_length=10)),
                ('stem', models.TextField(blank=True)),
                ('options', models.JSONField()),
                ('key', models.JSONField()),
                ('content_reference', models.CharField(blank=True, max_length=500)),
                ('stimulus_key', models.BigIntegerField(null=True)),
                ('corrected_key', models.JSONField(null=True)),
            ],
            options={
                'abstract': False,
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='FrozenImage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField()),
                ('until', models.PositiveIntegerField(null=True)),
                ('image_key', models.BigIntegerField()),
                ('name', models.CharField(max_length=100)),
                ('content_type', models.CharField(max_length=50)),
            ],
            options={
                'abstract': False,
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='FrozenStimulus',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField()),
                ('until', models.PositiveIntegerField(null=True)),
                ('stimulus_key', models.BigIntegerField()),
                ('code', models.CharField(max_length=100)),
                ('title', models.CharField(blank=True, max_length=200)),
                ('text', models.TextField(blank=True)),
            ],
            options={
                'abstract': False,
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='ImageFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('digest', models.CharField(max_length=64)),
                ('data', models.BinaryField()),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='PendingExposure',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('item_id', models.BigIntegerField()),
                ('count', models.IntegerField()),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Reservation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField()),
                ('form_count', models.PositiveIntegerField(default=0, verbose_name='forms')),
                ('created_by', models.CharField(max_length=200, verbose_name='made by')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
                ('released_at', models.DateTimeField(null=True, verbose_name='released')),
            ],
            options={
                'verbose_name': 'reservation',
                'default_permissions': (),
            },
        ),
        migrations.AlterModelOptions(
            name='assignment',
            options={'default_permissions': ('add', 'view'), 'permissions': [('void_assignment', 'Can void assignment')], 'verbose_name': 'assignment', 'verbose_name_plural': 'assignments'},
        ),
        migrations.AlterModelOptions(
            name='bank',
            options={'ordering': ['name'], 'permissions': [('export_bank', 'Can export bank, with its keys')], 'verbose_name': 'bank', 'verbose_name_plural': 'banks'},
        ),
        migrations.RemoveIndex(
            model_name='form',
            name='itembank_form_next',
        ),
        migrations.AddField(
            model_name='assignment',
            name='revision',
            field=models.PositiveIntegerField(default=1, verbose_name='revision shown'),
        ),
        migrations.AddField(
            model_name='bank',
            name='held_refresh',
            field=models.JSONField(default=dict, editable=False),
        ),
        migrations.AddField(
            model_name='deliverytoken',
            name='assign_only',
            field=models.BooleanField(default=False, verbose_name='limited to assigning'),
        ),
        migrations.AddField(
            model_name='deliverytoken',
            name='expires_at',
            field=models.DateTimeField(blank=True, null=True, verbose_name='expires'),
        ),
        migrations.AddField(
            model_name='form',
            name='withdrawn_alone',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddField(
            model_name='pool',
            name='reserved_count',
            field=models.PositiveIntegerField(default=0, verbose_name='forms reserved'),
        ),
        migrations.AddField(
            model_name='pool',
            name='revision',
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name='pool',
            name='sweep_serial',
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name='pool',
            name='unswept_from',
            field=models.PositiveIntegerField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name='pool',
            name='wanted_count',
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name='poolitem',
            name='cause',
            field=models.CharField(blank=True, choices=[('retired', 'Retired'), ('vanished', 'Gone from the linked table'), ('blocked', 'Blocked')], max_length=10, verbose_name='why it is withdrawn'),
        ),
        migrations.AddField(
            model_name='upload',
            name='preview',
            field=models.JSONField(default=dict),
        ),
        migrations.AlterField(
            model_name='pool',
            name='status',
            field=models.CharField(choices=[('building', 'Being built'), ('ready', 'Ready'), ('published', 'Published'), ('closed', 'Closed'), ('retired', 'Retired'), ('deleting', 'Being deleted')], default='building', max_length=10, verbose_name='status'),
        ),
        migrations.AddIndex(
            model_name='poolitem',
            index=models.Index(condition=models.Q(('withdrawn', True)), fields=['pool'], name='itembank_poolitem_withdrawn'),
        ),
        migrations.AddField(
            model_name='auditentry',
            name='pool',
            field=models.ForeignKey(db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='itembank.pool'),
        ),
        migrations.AddField(
            model_name='frozencontent',
            name='item',
            field=models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='itembank.item'),
        ),
        migrations.AddField(
            model_name='frozencontent',
            name='pool',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='itembank.pool'),
        ),
        migrations.AddField(
            model_name='frozenimage',
            name='pool',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='itembank.pool'),
        ),
        migrations.AddField(
            model_name='frozenstimulus',
            name='pool',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='itembank.pool'),
        ),
        migrations.AddField(
            model_name='imagefile',
            name='bank',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='itembank.bank'),
        ),
        migrations.AddField(
            model_name='frozenimage',
            name='file',
            field=models.ForeignKey(on_delete=django.db.models.deletion.DO_NOTHING, related_name='uses', to='itembank.imagefile'),
        ),
        migrations.AddField(
            model_name='reservation',
            name='pool',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='reservations', to='itembank.pool'),
        ),
        migrations.AddField(
            model_name='form',
            name='reservation',
            field=models.ForeignKey(db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='forms', to='itembank.reservation'),
        ),
        migrations.AddIndex(
            model_name='form',
            index=models.Index(condition=models.Q(('reservation__isnull', True), ('withdrawn', False)), fields=['pool', 'times_used', 'number'], name='itembank_form_next'),
        ),
        migrations.AddIndex(
            model_name='form',
            index=models.Index(condition=models.Q(('reservation__isnull', False)), fields=['pool', 'number'], name='itembank_form_reserved'),
        ),
        migrations.AddConstraint(
            model_name='frozencontent',
            constraint=models.UniqueConstraint(fields=('pool', 'item', 'revision'), name='itembank_frozencontent_unique'),
        ),
        migrations.AddConstraint(
            model_name='frozenstimulus',
            constraint=models.UniqueConstraint(fields=('pool', 'stimulus_key', 'revision'), name='itembank_frozenstimulus_unique'),
        ),
        migrations.AddConstraint(
            model_name='imagefile',
            constraint=models.UniqueConstraint(fields=('bank', 'digest'), name='itembank_imagefile_unique'),
        ),
        migrations.AddConstraint(
            model_name='frozenimage',
            constraint=models.UniqueConstraint(fields=('pool', 'name', 'revision'), name='itembank_frozenimage_unique'),
        ),
    ]
